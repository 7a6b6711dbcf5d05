"""From prepared rows, through a search of the core, to a list. Each learner has a file."""
