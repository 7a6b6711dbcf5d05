"""How numbers and names appear in messages and printed lists."""

from collections.abc import Iterable


def quoted(names: Iterable[str], most: int = 5) -> str:
    texts = [f"'{name}'" for name in names]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def count_text(count: float) -> str:
    return f"{count:,.0f}" if count == round(count) or count >= 1e5 else f"{count:,.6g}"


def percent(share: float) -> str:
    return f"{100 * share:.1f}%"
