"""Write a file so that a failure leaves the old one whole."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A draft beside the file, which takes its place once all is written."""
    target = path.resolve()
    if target.exists() and not os.access(target, os.W_OK):  # a rename would pass over that
        raise PermissionError(errno.EACCES, "it is read-only")
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def save_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        # Without a byte-order mark, Excel takes a table for the local code page.
        file.write(text.encode("utf-8-sig" if path.suffix == ".tsv" else "utf-8"))
