"""Choose the columns of a wide table, many at a time, before any of them gets its conditions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from ..core.control import Monitor
from .binning import in_order_of
from .training import TrainingSet

#: A table is wide from so many columns, if its smaller class has fewer cases than this for each.
WIDE_FROM, CASES_OF_A_COLUMN = 30, 5
MOST_PASSING = 150
#: Of the columns that pass, this share may be noise.
FALSE_DISCOVERIES = 0.25
#: So few columns that pass are followed by a look at what they leave unexplained.
FEW_COLUMNS, MOST_KEPT_CELLS = 20, 50_000_000
BEYOND_DOUBT = 0.01
BINS, SORTED_ROWS, SCREENED_CELLS = 8, 2000, 1 << 17
#: Of the chance that is allowed, this share goes to a trend, and the rest to any other shape.
TREND = 0.7


class Screening(NamedTuple):
    #: Places among the features, in the order of their names.
    columns: list[int]
    #: Whether one of them tells the classes apart beyond doubt, though so many were tried.
    is_clear: bool = False


class Block(NamedTuple):
    #: columns × rows: each cell's place among all the bins of the block.
    places: np.ndarray
    #: columns × bins: the cases in each; and its rank, with a mean of 0 and a sum of squares of 1.
    sizes: np.ndarray
    ranks: np.ndarray

    def sums(self, by_row: np.ndarray) -> np.ndarray:
        spread = np.tile(by_row, len(self.places))
        return np.bincount(self.places.ravel(), spread, self.sizes.size).reshape(self.sizes.shape)


def screen(training: TrainingSet, monitor: Monitor) -> Screening:
    """Where luck would look like signal, only columns that beat the best of so many by chance."""
    names = [var.name for var in training.data.domain.attributes]
    by_name, cases = np.array(in_order_of(names), int), min(training.totals) / training.row_units
    is_wide = len(names) >= WIDE_FROM and cases < CASES_OF_A_COLUMN * len(names)
    if not is_wide and len(names) <= MOST_PASSING:
        return Screening(by_name.tolist())
    weights = training.weights / training.row_units
    residuals = training.positive - training.totals[0] / sum(training.totals)
    keeps = is_wide and len(names) * len(weights) <= MOST_KEPT_CELLS
    blocks, each = [], []
    for block in _blocks(training, weights):
        monitor.report()
        each.append(_chances(block, weights, residuals))
        blocks += [block] * keeps
    chances = np.concatenate(each)
    order = by_name[np.argsort(chances[by_name], kind="stable")]
    chosen = _discovered(chances, order) if is_wide else order[:0]
    if keeps and 0 < len(chosen) < FEW_COLUMNS:
        chosen = _revised(blocks, chosen, chances, weights, residuals)
    best = (chosen if len(chosen) else order)[:MOST_PASSING]
    is_clear = chances.min() * len(names) < BEYOND_DOUBT
    return Screening(by_name[np.isin(by_name, best)].tolist(), bool(is_clear))


def _blocks(training: TrainingSet, weights: np.ndarray) -> Iterator[Block]:
    variables, step = training.data.domain.attributes, 1 + SCREENED_CELLS // len(weights)
    for start in range(0, len(variables), step):
        cells = training.block(slice(start, start + step))
        is_discrete = np.array([var.is_discrete for var in variables[start : start + step]])
        codes = _octiles(cells, np.sort(cells[:, training.cases.distinct[:SORTED_ROWS]]))
        codes[is_discrete] = np.nan_to_num(cells[is_discrete]) % 255
        bins = int(codes.max()) + 2
        codes[np.isnan(cells)] = bins - 1
        places = codes + bins * np.arange(len(cells), dtype=np.int32)[:, None]
        blank = np.empty((len(cells), bins))
        sizes = Block(places, blank, blank).sums(weights)
        ranks = np.cumsum(sizes, axis=1) - (sizes + sizes[:, :-1].sum(axis=1, keepdims=True)) / 2
        ranks[:, -1] = 0
        yield Block(places, sizes, ranks / np.sqrt((sizes * ranks**2).sum(axis=1) + 1e-9)[:, None])


def _octiles(cells: np.ndarray, ordered: np.ndarray) -> np.ndarray:
    """The lowest value has a bin of its own, so that a rare 0 among 1s shows too."""
    known, codes = (~np.isnan(ordered)).sum(axis=1), np.zeros(cells.shape, np.uint8)
    for step in range(BINS):
        codes += cells > ordered[np.arange(len(cells)), known * step // BINS, None]
    return codes


def _chances(block: Block, weights: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    """For each column, how often noise would tell as much."""
    sums, variance = block.sums(weights * residuals), np.average(residuals**2, weights=weights)
    trend = chdtrc(1, (sums * block.ranks).sum(axis=1) ** 2 / variance)
    # A little more variance, or one case of a rare class would make its bin stand out.
    spread = (sums**2 / (block.sizes * variance + 0.25)).sum(axis=1)
    shape = chdtrc(np.maximum((block.sizes > 0).sum(axis=1) - 1, 1), spread)
    # In 32 bits, so that the order of a sum decides nothing.
    logarithms = np.log(np.minimum(trend / TREND, shape / (1 - TREND)) + 1e-300)
    return np.exp(logarithms.astype(np.float32), dtype=float)


def _discovered(chances: np.ndarray, order: np.ndarray) -> np.ndarray:
    """By Benjamini and Hochberg's rule."""
    allowed = FALSE_DISCOVERIES * np.arange(1, len(order) + 1) / len(order)
    return order[: np.flatnonzero(chances[order] <= allowed).max(initial=-1) + 1]


def _revised(
    blocks: list[Block],
    chosen: np.ndarray,
    chances: np.ndarray,
    weights: np.ndarray,
    residuals: np.ndarray,
) -> np.ndarray:
    """Beside the clear columns, a real one stands out more, and a lucky one less."""
    clear = np.flatnonzero(chances * len(chances) < BEYOND_DOUBT)
    known = clear if len(clear) else chosen
    beside = _beside(blocks, known, weights, residuals) * len(chances) / FALSE_DISCOVERIES
    confirmed = chosen[beside[chosen] < len(chosen)]
    return np.unique([*known, *confirmed, *np.flatnonzero(beside < 1)])


def _beside(
    blocks: list[Block], chosen: np.ndarray, weights: np.ndarray, residuals: np.ndarray
) -> np.ndarray:
    """Each column's chance, once a line through the chosen ones is taken from the class."""
    step, roots = len(blocks[0].places), np.sqrt(weights)
    ranks = np.column_stack(
        [blocks[at // step].ranks.ravel()[blocks[at // step].places[at % step]] for at in chosen]
    )
    left = (
        residuals
        - ranks @ np.linalg.lstsq(ranks * roots[:, None], residuals * roots, rcond=None)[0]
    )
    if np.average(left**2, weights=weights) < 1e-9:
        return np.ones(sum(len(block.places) for block in blocks))
    return np.concatenate([_chances(block, weights, left) for block in blocks])
