"""A list to and from text. Each format has a file."""
