"""From a table to conditions and bit sets."""
