"""The config file that the doctor writes."""

import argparse
import re
from pathlib import Path

from luma_noritake.cli.doctor.operator import say
from luma_noritake.interface import ports
from luma_noritake.models import Model
from luma_noritake.options import table
from luma_noritake.options.config_update import comments_missing_from, updated_config
from luma_noritake.support.files.lines import read_text

_NOT_STORED = ("config", "output", "debug", "stop_after", "trace")
_HEADING = "# {}. Use this file with --config.\n"


def old_text(path: str | None) -> str:
    """Return an existing config file's text without the doctor's heading.

    Anything but a regular file gives "", since a pipe cannot be read a second time.
    """
    text = read_text(path) if path and Path(path).expanduser().is_file() else ""
    return re.sub(_HEADING.format(r"\S+"), "", text)


def config_text(args: argparse.Namespace, model: Model) -> str:
    names = [name for name in map(table.destination, table.OPTIONS) if name not in _NOT_STORED]
    settings = {name: getattr(args, name) for name in names}
    if args.interface == "uart":
        settings["serial_port"] = _name_to_store(args.serial_port)
    source, replaced = old_text(args.config), old_text(args.save)
    text = updated_config(source or replaced, settings, was_read=bool(source))
    return _HEADING.format(model.part_number) + text + comments_missing_from(text, replaced)


def _name_to_store(given: str | None) -> str | None:
    """Replace a port name such as /dev/ttyUSB0 by a stable one, but keep a user's own symlink."""
    stable = ports.stable_names().get(given or "")
    if stable:
        say(f"The config file names the adapter {stable}, since the number in {given} can change.")
    return stable or given
