"""Writes a file so that a failure leaves the old one as it was."""

import os
import shutil
from pathlib import Path

from luma_noritake.errors import ArgumentError, Error


def require_writable(path: str | os.PathLike[str]) -> None:
    """Fail before the work whose result ``replace_text`` is to keep."""
    target = Path(path).expanduser()
    place = target if os.path.exists(target) else target.parent
    in_a_folder = os.path.isdir(target.parent) and not os.path.isdir(target)
    if not (in_a_folder and os.access(place, os.W_OK)):
        raise ArgumentError(f"Cannot write {path}. Name a file in a folder you may write to.")


def replace_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8 beside the file, then move it into place. Links and permissions are kept."""
    named = Path(path).expanduser()
    target = Path(os.path.realpath(named))
    draft = target.with_name(f".{target.name}.{os.getpid()}.new")
    try:
        if named.exists() and not (named.is_file() and os.access(target.parent, os.W_OK)):
            # A pipe, or a file in a folder that is not ours, can only be written where it is.
            named.write_text(text, encoding="utf-8")
            return
        try:
            with open(draft, "x", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Error(f"Cannot write {path}: {error.strerror}. Name another file.") from error
