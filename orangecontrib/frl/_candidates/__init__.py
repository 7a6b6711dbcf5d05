"""From columns to the candidate conditions that a search may use, and their bit sets."""
