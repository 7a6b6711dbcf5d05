"""A list as text, a page, code or a file. Each format has a module."""
