"""The parts and charts of a report as plain values, and a chart as black-and-white SVG."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import Literal, NamedTuple

import numpy as np

LEFT, TOP, WIDTH, HEIGHT = 52, 8, 270, 190
DASHES = {"line": "none", "dashed": "6 4", "dotted": "1.5 3"}


class Series(NamedTuple):
    name: str
    x: np.ndarray
    y: np.ndarray
    style: Literal["line", "points", "dashed", "dotted"] = "line"
    #: The interval of each y.
    low: np.ndarray | None = None
    high: np.ndarray | None = None
    #: If given, this stands at the line's end, and the legend leaves it out.
    tag: str = ""


class Chart(NamedTuple):
    x_label: str
    y_label: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    series: Sequence[Series]
    #: Where an upright line stands.
    mark: float | None = None
    #: Where the numbers stand along x. By default they are round ones.
    x_ticks: Sequence[float] = ()


class ReportPart(NamedTuple):
    title: str
    sentences: Sequence[str]
    #: The header, then the rows.
    table: Sequence[Sequence[str]] = ()
    chart: Chart | None = None
    #: So many columns of the table hold words, and the rest figures.
    words: int = 1
    #: Whether the table belongs beneath the chart, and not beside it.
    is_stacked: bool = False

    def worded(self, reword: Callable[[str], str]) -> "ReportPart":
        """With its sentences and its table's header reworded."""
        table = [list(map(reword, self.table[0])), *self.table[1:]] if self.table else ()
        return self._replace(sentences=list(map(reword, self.sentences)), table=table)


def svg(chart: Chart) -> str:
    def across(x: np.ndarray) -> np.ndarray:
        return np.interp(x, chart.x_range, (LEFT, LEFT + WIDTH))

    def up(y: np.ndarray) -> np.ndarray:
        return np.interp(y, chart.y_range, (TOP + HEIGHT, TOP))

    bottom, shapes = TOP + HEIGHT, []
    for tick in np.array(chart.x_ticks or round_ticks(*chart.x_range)):
        shapes += [
            _grid(across(tick), TOP, 0, HEIGHT),
            _text(across(tick), bottom + 14, f"{tick:g}"),
        ]
    for tick in round_ticks(*chart.y_range):
        shapes += [
            _grid(LEFT, up(tick), WIDTH, 0),
            _text(LEFT - 5, up(tick) + 4, f"{tick:g}", "end"),
        ]
    shapes += [
        f'<rect x="{LEFT}" y="{TOP}" width="{WIDTH}" height="{HEIGHT}" fill="none" stroke="#888"/>',
        _text(LEFT + WIDTH / 2, bottom + 30, chart.x_label),
        f'<g transform="rotate(-90)">{_text(-TOP - HEIGHT / 2, 11, chart.y_label)}</g>',
    ]
    if chart.mark is not None:
        x = across(np.array(chart.mark))
        shapes.append(
            f'<path d="M{x:.1f} {TOP}v{HEIGHT}" stroke="currentColor" stroke-dasharray="6 4"/>'
        )
    in_legend = sum(not series.tag for series in chart.series)
    for at, series in enumerate(chart.series):
        # A line that leaves the chart ends there.
        shown = series.y >= chart.y_range[0]
        shapes += _marks(series, across(series.x[shown]), up(series.y[shown]))
        if series.low is not None and series.high is not None:
            bars = zip(across(series.x), up(series.low), up(series.high), strict=True)
            path = "".join(f"M{x:.1f} {low:.1f}V{high:.1f}" for x, low, high in bars)
            shapes.append(f'<path d="{path}" stroke="currentColor"/>')
        if series.tag:
            shapes.append(
                _text(across(series.x[-1]) + 3, up(series.y[-1]) + 4, series.tag, "start")
            )
            continue
        y = bottom + 46 + 15 * at
        key = np.array([LEFT + 12] if series.style == "points" else [LEFT, LEFT + 24])
        shapes += [
            *_marks(series, key, np.full(len(key), y)),
            _text(LEFT + 30, y + 4, series.name, "start"),
        ]
    width, height = LEFT + WIDTH + 14, bottom + 42 + 15 * in_legend
    return (
        f'<svg viewBox="0 0 {width} {height}" width="{width}" height="{height}" role="img" '
        f'aria-label="{escape(f"{chart.y_label} by {chart.x_label.lower()}")}" font-size="11" '
        f'fill="currentColor">{"".join(shapes)}</svg>'
    )


def _marks(series: Series, x: np.ndarray, y: np.ndarray) -> Iterator[str]:
    if series.style == "points":
        yield from (
            f'<circle cx="{a:.1f}" cy="{b:.1f}" r="3.5"/>' for a, b in zip(x, y, strict=True)
        )
    else:
        points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))
        width = 2.2 if series.style == "line" and not series.tag else 1.2
        yield (
            f'<polyline points="{points}" fill="none" stroke="currentColor" stroke-width='
            f'"{width}" stroke-dasharray="{DASHES[series.style]}"/>'
        )


def round_ticks(low: float, high: float) -> np.ndarray:
    unit = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(unit * one for one in (1, 2, 5, 10) if (high - low) / (unit * one) <= 6)
    return step * np.arange(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)


def _grid(x: float | np.ndarray, y: float | np.ndarray, width: int, height: int) -> str:
    return f'<path d="M{x:.1f} {y:.1f}l{width} {height}" stroke="#8884"/>'


def _text(x: float | np.ndarray, y: float | np.ndarray, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
