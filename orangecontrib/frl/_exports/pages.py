"""Pages of HTML that stand alone: no script, no link, and all text escaped here."""

import re
from collections.abc import Iterable, Sequence
from html import escape

from .charts import ReportPart, svg

# All under one class, so that a notebook keeps its own looks. No colour carries a meaning.
STYLE = """
.frl { font: 10.5pt/1.4 system-ui, sans-serif; max-width: 52em }
.frl h1 { font-size: 1.7em; line-height: 1.2; margin: 0 0 .4em }
.frl h2 { font-size: 1.15em; margin: 1.1em 0 .3em; break-after: avoid }
.frl p { margin: .3em 0 }
.frl h1, .frl p, .frl td { white-space: pre-wrap; overflow-wrap: break-word }
.frl section, .frl tr { break-inside: avoid }
.frl table { border-collapse: collapse; margin: .5em 0; width: 100%; font-size: 1em }
.frl th, .frl td { padding: .25em .5em; text-align: left; border-bottom: 1px solid #8888 }
.frl th { font-size: .85em; vertical-align: bottom; border-bottom: 1.5px solid }
.frl .figure { text-align: right; font-variant-numeric: tabular-nums }
.frl td span { display: inline-block }
.frl td.long { overflow-wrap: anywhere; min-width: 11em }
.frl td.short { white-space: nowrap }
.frl td.figure span { white-space: nowrap }
.frl .box { border: 2px solid; padding: .4em .8em; margin: .7em 0 }
.frl .box p:first-child { font-size: 1.15em; font-weight: 600 }
.frl .notes { border-left: 4px double; padding-left: .8em; margin: .7em 0 }
.frl .beside { display: flex; flex-wrap: wrap; gap: 0 1.5em; align-items: flex-start }
.frl .plain { font-size: .92em }
.frl .beside table { flex: 1 1 20em; width: auto }
.frl .rules td:nth-child(2) { width: 55% }
.frl .rules td.figure { white-space: nowrap }
.frl .acted td:nth-child(2) { width: 28% }
.frl .acted th:last-child, .frl .acted td:last-child { text-align: left; width: 30% }
.frl .acted td:last-child, .frl .acted td:last-child span { white-space: normal;
  overflow-wrap: anywhere }
.frl .large td { padding-top: .12em; padding-bottom: .12em }
.frl .large td:nth-child(-n+3) { font-size: 1.25em }
.frl .signs td { overflow-wrap: anywhere }
.frl .signs td:first-child { font-weight: 600; width: 36% }
.frl .rules td:nth-child(3) { font-weight: 700 }
.frl .choice { margin-right: 1.3em }
"""
PAGE_STYLE = """
@page { margin: 15mm }
@media screen { body { margin: 2em } .frl { margin: auto } }
body { color: #000; background: #fff }
"""
#: A cell of so many characters stays on one line.
SHORT = 20


def page(title: str, blocks: Iterable[str], head: str = "") -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"{tag('title', title)}\n<style>{PAGE_STYLE}{STYLE}</style>{head}\n</head>\n"
        f"<body>\n{_wrapped(blocks)}\n</body>\n</html>\n"
    )


def fragment(blocks: Iterable[str]) -> str:
    """For a notebook, which would otherwise set what lies between two $ as a formula."""
    return f"<style>{STYLE}</style>\n{_wrapped(blocks, ' tex2jax_ignore mathjax_ignore')}"


def _wrapped(blocks: Iterable[str], classes: str = "") -> str:
    return "\n".join([f'<div class="frl{classes}">', *filter(None, blocks), "</div>"])


def tag(name: str, text: str) -> str:
    # As entities, so that the page is right in whichever encoding it is written.
    inside = escape(text).encode("ascii", "xmlcharrefreplace").decode()
    return f"<{name}>{inside}</{name}>"


def paragraphs(texts: Iterable[str]) -> str:
    return "".join(tag("p", text) for text in texts if text)


def box(texts: Iterable[str]) -> str:
    return f'<div class="box">{paragraphs(texts)}</div>'


def notes(texts: Iterable[str]) -> str:
    inside = paragraphs(f"Note: {text}" for text in texts if text)
    return inside and f'<div class="notes">{inside}</div>'


def section(title: str, *blocks: str) -> str:
    return "\n".join(["<section>", tag("h2", title), *blocks, "</section>"])


def table(rows: Sequence[Sequence[str]], words: int, kind: str = "plain") -> str:
    """The first row is the header. The columns after `words` hold figures."""

    def line(cells: Sequence[str], name: str) -> str:
        tags = (
            f'<{name} class="{_length(cell) if at < words else "figure"}">'
            f"{_in_pieces(cell)}</{name}>"
            for at, cell in enumerate(cells)
        )
        return f"<tr>{''.join(tags)}</tr>\n"

    body = "".join(line(row, "td") for row in rows[1:])
    return (
        f'<table class="{kind}"><thead>{line(rows[0], "th")}</thead><tbody>{body}</tbody></table>'
    )


def _length(text: str) -> str:
    """A long name must break rather than push the figures off the page."""
    return "short" if len(text) <= SHORT and "\n" not in text else "long"


def _in_pieces(text: str) -> str:
    """So that a line breaks between conditions, or before an interval, if it can."""
    return " ".join(tag("span", piece) for piece in re.split(r" (?=AND |\([-+\d])", text))


def part_html(part: ReportPart) -> str:
    figures = table(part.table, part.words) if part.table else ""
    if part.chart is not None:
        kind = "stacked" if part.is_stacked else "beside"
        figures = f'<div class="{kind}">{svg(part.chart)}{figures}</div>'
    return section(part.title, paragraphs(part.sentences), figures)
