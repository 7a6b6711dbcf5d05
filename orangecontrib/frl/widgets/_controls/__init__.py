"""Forms, labels and menus."""
