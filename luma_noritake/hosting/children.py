"""Carries the stand-ins into the processes that a program starts.

The stand-ins make the program's displays draw on the VFD. installation.py puts them in place.
"""

import atexit
import functools
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from luma_noritake.hosting import own_modules
from luma_noritake.hosting.host import Host
from luma_noritake.hosting.imports import after_import
from luma_noritake.hosting.patches import patching, require
from luma_noritake.hosting.script_options import Options, given


def follow_into_children(host: Host, install: Callable[[], Host]) -> None:
    """Give child processes the stand-ins. Forks inherit them, and spawned ones call ``install``."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_parent=lambda: setattr(host, "has_children", True))
    after_import("multiprocessing.spawn", functools.partial(_tell_spawned, host, install))
    # multiprocessing waits for its children at exit. Postpone that until our displays have closed.
    # A child that is still drawing then has the last picture, and this process does not paint over
    # it.
    postponed = ExitStack()
    after_import("multiprocessing.util", functools.partial(_postpone_exit_handler, postponed))
    atexit.register(postponed.close)
    if sys.platform == "linux" and sys.version_info >= (3, 14):
        after_import("multiprocessing.context", _fork_by_default)


@patching("multiprocessing")
def _postpone_exit_handler(postponed: ExitStack, util: Any) -> None:
    atexit.unregister(util._exit_function)
    postponed.callback(util._exit_function)


@patching("multiprocessing")
def _fork_by_default(context: Any) -> None:
    """Make fork the default start method, as it was before Python 3.14.

    Only a forked child can share the VFD's port with its parent.

    The public ``set_start_method`` works only once, so it would break a program that calls it.
    """
    require(context, "_default_context._default_context")
    context._default_context._default_context = context.ForkContext()


@patching("multiprocessing")
def _tell_spawned(host: Host, install: Callable[[], Host], spawn: Any) -> None:
    """Add an `_Inheritance` to the data that multiprocessing sends to each spawned child."""
    real_preparation = spawn.get_preparation_data

    def preparation(name: str) -> dict[str, Any]:
        host.has_children = True
        data = real_preparation(name)
        if name == "ignore":
            # multiprocessing uses this name when it starts its fork server. Keep that server from
            # importing the program, since it has no stand-ins.
            data.pop("init_main_from_path", None)
        return {**data, "luma_noritake": _Inheritance(host, install)}

    spawn.get_preparation_data = preparation


class _Inheritance:
    """Installs the stand-ins when a child unpickles it, before it imports the program."""

    def __init__(self, host: Host, install: Callable[[], Host]) -> None:
        self._arguments = install, given(host.options()), host.deadline.due, own_modules.folder

    def __reduce__(self) -> tuple[Any, ...]:
        return _install_in_child, self._arguments


def _install_in_child(
    install: Callable[[], Host], options: Options, due: float | None, folder: str | None
) -> None:
    if folder:
        own_modules.keep_apart(folder)
    host = install()
    # The child reruns the program's top level but may never draw, so it opens the VFD late.
    host.before_script, host.opens_late = options, True
    host.deadline.inherit(due)
