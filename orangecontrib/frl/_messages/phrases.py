"""How numbers and names appear in messages and printed lists."""

import math
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from .printing import printable as printable


def quoted(names: Iterable[str], most: int = 5) -> str:
    texts = [f"'{name}'" for name in names]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def listed(texts: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def count_text(count: float) -> str:
    return f"{count:,.0f}" if count == round(count) or count >= 1e5 else f"{count:,.6g}"


def percent(share: float) -> str:
    """With enough decimals to tell small risks apart, and never rounded to all or nothing."""
    return ">99.9%" if 0.9995 <= share < 1 else f"{100 * share:.{_decimals(share, 0.001)}f}%"


def _decimals(share: float, small: float) -> int:
    """Two digits that say something, for a share that is `small`."""
    return min(-1 - math.floor(math.log10(share)), 9) if 0 < share < small else 1


def span(low: float, high: float) -> str:
    decimals = _decimals(high, 0.002)
    return f"{100 * low:.{decimals}f}–{100 * high:.{decimals}f}"


def counted(count: float, noun: str) -> str:
    return f"{count_text(count)} {noun}{'' if count == 1 else 's'}"


def nearest(typed: str, names: Iterable[str]) -> str:
    """A sentence that names the one most like what was typed."""
    folded = {name.casefold(): name for name in names}
    close = get_close_matches(typed.casefold(), folded, 1, 0)
    return f" The nearest is '{folded[close[0]]}'." if close else ""
