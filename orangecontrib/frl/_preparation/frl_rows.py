"""Mined antecedents as the searches of FRL need them. They serve any weight and any costs."""

from typing import NamedTuple

from ..core.control import Monitor
from ..core.rows.bitsets import BitSets, build_bit_sets, first_of_equals
from ..core.rows.layout import Layout
from ..core.rows.sampling import bits_of_sample, thinned
from . import limits
from .catalogue import Catalogue

#: Past both, a search with a budget starts on a sample with so many rows of each class.
MANY_ROWS, MANY_BITS = 150_000, 500_000_000
FRL_SAMPLE = 30_000


class FRLRows(NamedTuple):
    catalogue: Catalogue
    #: Of all rows, or of a sample.
    layout: Layout
    sets: BitSets

    @property
    def is_sample(self) -> bool:
        return self.layout is not self.catalogue.layout


def frl_rows(catalogue: Catalogue, may_sample: bool, monitor: Monitor) -> FRLRows:
    layout, bits, members = (
        catalogue.layout,
        catalogue.condition_bits,
        catalogue.antecedents.members,
    )
    if (
        may_sample
        and len(layout.examples) > MANY_ROWS
        and len(layout.groups) * len(members) > MANY_BITS
    ):
        layout = thinned(layout, FRL_SAMPLE)
        bits = bits_of_sample(catalogue.layout, bits, layout)
    limits.check_bits(len(layout.groups), len(members))
    # Of antecedents that cover the same rows, the simplest.
    distinct = members[first_of_equals(bits, members, monitor)]
    return FRLRows(catalogue, layout, build_bit_sets(layout, bits, distinct, monitor))
