"""Simulated tables for the examples and the manual. No row of them is a real person.

Once the add-on is imported, `Table("simulated-cohort")` finds them by name.
"""

from pathlib import Path

FOLDER = Path(__file__).parent
