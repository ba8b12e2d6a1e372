"""Writes a file so that a failure leaves the old one as it was."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from luma_noritake.errors import ArgumentError, Error


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise an error if the file cannot be written. Call this before a long job that saves it."""
    target = Path(path).expanduser()
    place = target if os.path.exists(target) else target.parent
    in_a_folder = os.path.isdir(target.parent) and not os.path.isdir(target)
    if not (in_a_folder and os.access(place, os.W_OK)):
        raise ArgumentError(f"Cannot write {path}. Name a file in a folder you may write to.")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a temporary file beside ``path``, and move it into place if the block succeeds.

    A symbolic link is followed, and the old file's permissions are kept.
    """
    named = Path(path).expanduser()
    target = Path(os.path.realpath(named))
    draft = target.with_name(f".{target.name[:50]}.{os.getpid()}.new")
    in_our_folder = os.access(target.parent, os.W_OK)
    if named.exists() and not (named.is_file() and in_our_folder and os.access(named, os.W_OK)):
        # A pipe, or a file in a folder that we may not write to, cannot be replaced, so write it in
        # place. A read-only file must not be replaced, and fails to open here.
        with open(named, "wb") as file:
            yield file
        return
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def replace_text(path: str | os.PathLike[str], text: str) -> None:
    try:
        with replacing(path) as file:
            file.write(text.replace("\n", os.linesep).encode("utf-8", "surrogateescape"))
    except OSError as error:
        raise Error(f"Cannot write {path}: {error.strerror}. Name another file.") from error
