"""Messages that several widgets show alike."""

from collections.abc import Callable, Iterable

from Orange.widgets.widget import OWWidget

from .._controls.labels import in_widget_words


def show_all(message: Callable[..., None], texts: Iterable[str]) -> None:
    """Show the texts in a message of the form "{}", or clear it if there are none."""
    text = in_widget_words("\n".join(filter(None, texts)))
    message(text, shown=bool(text))


def waits_for_download(widget: OWWidget) -> bool:
    """Whether Orange turned down a large SQL table. Its error must stay, and nothing go out."""
    error = getattr(widget.Error, "download_sql_data", None)
    return error is not None and error.is_shown()
