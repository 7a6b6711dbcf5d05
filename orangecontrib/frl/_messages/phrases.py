"""How numbers and names appear in messages and printed lists."""

from collections.abc import Iterable
from difflib import get_close_matches

from .printing import printable as printable


def quoted(names: Iterable[str], most: int = 5) -> str:
    texts = [f"'{name}'" for name in names]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def count_text(count: float) -> str:
    return f"{count:,.0f}" if count == round(count) or count >= 1e5 else f"{count:,.6g}"


def percent(share: float) -> str:
    """One decimal everywhere, and never rounded to all or nothing."""
    if 0 < share < 0.0005 or 0.9995 <= share < 1:
        return "<0.1%" if share < 0.5 else ">99.9%"
    return f"{100 * share:.1f}%"


def span(low: float, high: float) -> str:
    return f"{100 * low:.1f}–{100 * high:.1f}"


def counted(count: float, noun: str) -> str:
    return f"{count_text(count)} {noun}{'' if count == 1 else 's'}"


def nearest(typed: str, names: Iterable[str]) -> str:
    """A sentence that names the one most like what was typed."""
    folded = {name.casefold(): name for name in names}
    close = get_close_matches(typed.casefold(), folded, 1, 0)
    return f" The nearest is '{folded[close[0]]}'." if close else ""
