"""The sizes that a fit takes on. Each is checked before the memory that it guards is allocated."""

import math

MAX_ROWS = 20_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 2_000_000_000
MAX_CUTS = 1000
MAX_ANTECEDENTS = 1_000_000
#: Rows × antecedents: one bit each, so 5 GB.
MAX_BITS = 40_000_000_000


def check_table_size(rows: int, columns: int) -> None:
    sample, select = "take a sample with Data Sampler", "choose fewer with Select Columns"
    for count, limit, what, remedy in (
        (rows, MAX_ROWS, "rows", sample),
        (columns, MAX_COLUMNS, "columns", select),
        (rows * columns, MAX_CELLS, "cells", f"{sample}, or use fewer columns with Select Columns"),
    ):
        if count > limit:
            raise ValueError(f"The data has {count:,} {what} and the limit is {limit:,}: {remedy}.")


def check_antecedents(rows: int, conditions: int, max_length: int, max_antecedents: int) -> None:
    """Refuse settings under which `conditions` could give more antecedents than fit."""
    possible = sum(math.comb(conditions, length) for length in range(1, max_length + 1))
    antecedents = min(possible, max_antecedents)
    if antecedents > MAX_ANTECEDENTS:
        raise ValueError(
            f"These settings could give {antecedents:,} antecedents and the limit is "
            f"{MAX_ANTECEDENTS:,}: lower max_antecedents or max_length."
        )
    check_bits(rows, antecedents)


def check_bits(bits_each: int, antecedents: int) -> None:
    if bits_each * antecedents > MAX_BITS:
        raise ValueError(
            f"{antecedents:,} antecedents over these rows would need "
            f"{bits_each * antecedents / 8e9:.1f} GB and the limit is {MAX_BITS / 8e9:.0f} GB: "
            f"lower max_antecedents to {MAX_BITS // bits_each:,}, "
            "or take a sample with Data Sampler."
        )
