"""The widgets of the category Falling Rule Lists."""

from ._resources import HELP_INDEX, icon

NAME = "Falling Rule Lists"
DESCRIPTION = "Short if-then lists whose probabilities fall from top to bottom"
ICON = icon("category")
BACKGROUND = "#BFE3D5"
PRIORITY = 100

# Orange treats the path as a format string.
WIDGET_HELP_PATH = ((str(HELP_INDEX).replace("{", "{{").replace("}", "}}"), None),)
