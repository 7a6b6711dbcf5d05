"""The sizes that a fit takes on. Each is checked before the memory that it guards is allocated."""

import math

from .._messages.notices import NoticeError, notice

MAX_ROWS = 20_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 2_000_000_000
MAX_CUTS = 1000
MAX_ANTECEDENTS = 1_000_000
#: Rows × antecedents: one bit each, so 5 GB.
MAX_BITS = 40_000_000_000


def check_table_size(rows: int, columns: int) -> None:
    for count, limit, code in (
        (rows, MAX_ROWS, "too_many_rows"),
        (columns, MAX_COLUMNS, "too_many_columns"),
        (rows * columns, MAX_CELLS, "too_many_cells"),
    ):
        if count > limit:
            raise NoticeError(notice(code, count=count, limit=limit))


def check_antecedents(rows: int, conditions: int, max_length: int, max_antecedents: int) -> None:
    """Refuse settings under which `conditions` could give more antecedents than fit."""
    possible = sum(math.comb(conditions, length) for length in range(1, max_length + 1))
    antecedents = min(possible, max_antecedents)
    if antecedents > MAX_ANTECEDENTS:
        raise NoticeError(notice("too_many_antecedents", count=antecedents, limit=MAX_ANTECEDENTS))
    check_bits(rows, antecedents)


def check_bits(bits_each: int, antecedents: int) -> None:
    if bits_each * antecedents > MAX_BITS:
        needed, most = bits_each * antecedents / 8e9, MAX_BITS // bits_each
        raise NoticeError(
            notice(
                "too_many_bits", count=antecedents, needed=needed, limit=MAX_BITS / 8e9, most=most
            )
        )
