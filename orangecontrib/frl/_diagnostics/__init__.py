"""Signs that a file was misread, or that a list will not hold. Each gives a notice."""
