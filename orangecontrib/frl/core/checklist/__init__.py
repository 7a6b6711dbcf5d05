"""Signs whose points add up: the best levels for a sum, and the search for the signs."""
