"""Read lists from text, as they are printed or as people type them."""
