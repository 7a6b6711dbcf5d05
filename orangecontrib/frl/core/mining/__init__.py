"""Finding the conjunctions that have enough support."""
