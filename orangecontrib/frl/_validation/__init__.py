"""How a list will do on new rows. Splitting, scoring and showing know nothing of each other."""
