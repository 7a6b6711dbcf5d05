"""Where the icons and help pages are: inside `widgets` in a wheel, or else in the checkout."""

from pathlib import Path

_WIDGETS = Path(__file__).resolve().parent


def _folder(in_wheel: str, in_checkout: str) -> Path:
    return (
        _WIDGETS / in_wheel if (_WIDGETS / in_wheel).is_dir() else _WIDGETS.parents[2] / in_checkout
    )


HELP_INDEX = _folder("help", "doc/widgets") / "index.html"


def icon(name: str) -> str:
    return str(_folder("icons", "icons") / f"{name}.svg")
