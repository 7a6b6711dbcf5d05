"""Tab-separated text that is safe to paste into a spreadsheet."""

import re
from collections.abc import Iterable


def spreadsheet_text(rows: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(map(spreadsheet_cell, row)) + "\n" for row in rows)


def spreadsheet_cell(text: str) -> str:
    """One cell of tab-separated text, which never starts a formula or spills into another cell."""
    if text.lstrip().startswith(("=", "+", "-", "@", '"')):
        text = f"'{text}"
    if re.search(r"[\t\r\n]", text):
        text = '"' + text.replace('"', '""') + '"'
    return text
