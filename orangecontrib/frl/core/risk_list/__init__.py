"""The objective that rewards ranking, and the local search that minimises it."""
