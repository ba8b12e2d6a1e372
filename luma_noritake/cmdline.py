"""Brings our displays to luma's command-line tools, which have no plug-in hook.

This is the only file that patches ``luma.core.cmdline``, and importing it changes nothing there.
"""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn, Protocol

from luma_noritake import __version__, registry
from luma_noritake.device.managed import Managed
from luma_noritake.errors import ArgumentError, Error, UnsupportedError
from luma_noritake.options import configfile, factory, table, unattended, waiting
from luma_noritake.options.short_forms import NEWEST_FLAGS, keep_short_forms
from luma_noritake.options.stopping import stop_after
from luma_noritake.support.files.lines import read_text

__all__ = ["get_device", "register"]

_LIBRARY = "noritake"
#: The attribute of a parsed namespace that lists which of luma's options the user gave.
_GIVEN = "noritake_given"
_OUR_DESTINATIONS = {_GIVEN, *map(table.destination, table.OUR_OPTIONS)}
#: An attribute that marks the argparse actions added by luma or by us, to tell them from a
#: program's own options of the same name.
_DISPLAY_OPTION = "noritake_display_option"
#: Matches ``sys.argv[0]`` of test runners and notebook kernels, whose command line is not meant for
#: the program that they run.
_RUNNER = (
    r"(.*[/\\ ])?(pytest|py\.test|unittest|ipykernel|ipykernel_launcher|colab_kernel_launcher)"
    r"(\.py|\.exe|[/\\]__main__\.py)?"
)


class Hosting(Protocol):
    """Opens the displays of a program under ``run`` or ``stand_in``.

    hosting/installation.py implements this. ``open_ours`` opens a Noritake display, and
    ``open_other`` makes the VFD stand in for another kind. In ``options``, every option that the
    user did not give is None.
    """

    def open_ours(self, options: argparse.Namespace, **settings: Any) -> Managed: ...

    def suggest_frame_size(self, device: Managed) -> None: ...

    def open_other(self, args: argparse.Namespace, options: argparse.Namespace) -> Any: ...


def register() -> None:
    """Add our displays, interfaces and options to ``luma.core.cmdline``.

    A program that uses luma's parser then accepts ``--display gu128x64d``. Its other displays and
    their config files work as before. It is safe to call this twice.

    A config file that names one of our displays is read by our rules. These allow comments, any
    line ending, and up to 1 MB of UTF-8 or UTF-16. They ignore luma's options for other displays,
    and refuse a file without options. Our rules also apply to a file that names no display, if it
    has one of our options or only luma's options. Any other file is read by luma.
    """
    hooks()


def get_device(
    argv: Sequence[str] | None = None,
    *,
    parser: argparse.ArgumentParser | None = None,
    **defaults: Any,
) -> Any:
    """Open the device that the command line describes, or by default the simulator.

    :param argv: The arguments to read in place of the program's own. The arguments of pytest,
        unittest or a Jupyter kernel are never taken for the program's.
    :param parser: An argparse parser with your program's own options. If one has the same name as a
        display option, yours is used. The parsed arguments become ``device.args``.
    :param defaults: Values for options that the user leaves out, such as ``display="gu96x8m"``.
    :returns: The device, to be used in a ``with`` block or left to close at exit. Its class
        depends on the options, so annotate the variable with the class that your program needs.
    :raises SystemExit: With status 2, after a one-line message, if an option is wrong or the
        display cannot be opened.
    """
    parser = parser or argparse.ArgumentParser()
    _shorten_errors(parser)
    # A parser that is passed in twice, as by two tests, has our options already.
    own_actions = [each for each in parser._actions if not is_display_option(each)]
    own_flags = {flag for each in own_actions for flag in each.option_strings}
    config_is_ours = "--config" not in own_flags
    # A flag that we added after 0.2.0 also counts as the program's own if one of the program's
    # options, whatever its flag, has the same ``dest``.
    own_flags |= NEWEST_FLAGS & {f"--{each.dest.replace('_', '-')}" for each in own_actions}
    programs_own = [each for each in table.OPTIONS if each[0][0] in own_flags]
    own_count = len(parser._actions)
    table.add_device_options(parser)
    _mark(parser._actions[own_count:])
    if isinstance(defaults.get("address"), int):
        defaults["address"] = [[defaults["address"]]]
    try:
        args = parse(parser, _programs_arguments() if argv is None else argv, config_is_ours)
        options = vars(args) | dict.fromkeys(map(table.destination, programs_own))
        options |= {name: value for name, value in defaults.items() if options.get(name) is None}
        installed = _installed_hooks()
        opener = installed.host.open_ours if installed and installed.host else _open_device
        device = opener(argparse.Namespace(**options))
    except Error as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    device.args = args
    return device


def parse(
    parser: argparse.ArgumentParser, argv: Sequence[str], read_config: bool = True
) -> argparse.Namespace:
    """Parse with a parser that has our options. The command line overrides ``--config``."""
    if parser.parse_known_args(argv)[1]:
        # Accept and ignore luma's options for other displays.
        known = {*table.flags_of(parser), *(flag for flags, _ in table.OPTIONS for flag in flags)}
        for flag, action in _lumas_flags().items():
            if flag not in known:
                kind = "store_true" if action.nargs == 0 else "store"
                parser.add_argument(flag, action=kind, dest="ignored", help=argparse.SUPPRESS)
    args = parser.parse_args(argv)
    if read_config and getattr(args, "config", None):
        stored = configfile.read_config(args.config, parser, ignored=_every_flag)
        args = parser.parse_args([*stored, *argv])
    return args


def is_display_option(action: argparse.Action) -> bool:
    """Whether this option was added by luma or by us, and not by the program."""
    return hasattr(action, _DISPLAY_OPTION)


def _programs_arguments() -> list[str]:
    """The command line, or nothing if it is that of a test runner or a notebook's kernel."""
    arguments = sys.argv[1:]
    # A test may have put arguments for the program in place of the runner's.
    is_original = arguments and arguments == sys.orig_argv[-len(arguments) :]
    return [] if is_original and re.fullmatch(_RUNNER, sys.argv[0]) else arguments


def _shorten_errors(parser: argparse.ArgumentParser) -> None:
    """Leave the usage out of errors, since our options make it over 20 lines long."""

    def error(message: str) -> NoReturn:
        parser.exit(2, f"{parser.prog}: {message}\n")

    # A program that handles errors in its own way keeps that way.
    if type(parser).error is argparse.ArgumentParser.error:
        vars(parser).setdefault("error", error)


def _open_device(options: argparse.Namespace) -> Managed:
    open_device = partial(factory.open_device, options)
    open_when_free = partial(waiting.when_free, options, open_device)
    device = unattended.open_shared(options.share, open_when_free)
    stop_after(options.stop_after)
    return device


def _mark(actions: Sequence[argparse.Action]) -> None:
    for action in actions:
        setattr(action, _DISPLAY_OPTION, True)


def _lumas_module() -> Any:
    """luma's ``cmdline``, imported late because it loads ``inspect``."""
    from luma.core import cmdline

    return cmdline


def _lumas_flags() -> dict[str, argparse.Action]:
    """The flags of luma's own parser. This is slow, since it imports every display library."""
    return table.flags_of(_lumas_module().create_parser(""))


def _every_flag() -> list[str]:
    parser = argparse.ArgumentParser()
    table.add_device_options(parser)
    return [*table.flags_of(parser), *_lumas_flags()]


class _StoreAndNoteGiven(argparse._StoreAction):
    """Stores an option's value, and records that it came from the user and not from a default."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        super().__call__(parser, namespace, values, option_string)
        setattr(namespace, _GIVEN, {*getattr(namespace, _GIVEN, ()), self.dest})


class _Hooks:
    """Our replacements for functions of ``luma.core.cmdline``. Making an instance installs them.

    Each public method replaces the function of the same name, and calls the original for displays
    that are not ours.
    """

    _NAMES = (
        "create_device",
        "create_parser",
        "get_display_types",
        "get_interface_types",
        "get_library_version",
        "get_transformer_choices",
        "load_config",
    )

    def __init__(self) -> None:
        self.host: Hosting | None = None
        self._parser: argparse.ArgumentParser | None = None
        luma = _lumas_module()
        self._lumas = {name: getattr(luma, name) for name in self._NAMES}
        for name in self._NAMES:
            setattr(luma, name, getattr(self, name))

    def get_display_types(self) -> dict[str, list[str]]:
        # Ours go last, since luma takes the first display as its default.
        return {**self._lumas["get_display_types"](), _LIBRARY: list(registry.devices())}

    def get_interface_types(self) -> list[str]:
        return [*self._lumas["get_interface_types"](), *table.OUR_INTERFACES]

    def get_library_version(self, module_name: str) -> Any:
        if module_name == _LIBRARY:
            return __version__
        return self._lumas["get_library_version"](module_name)

    def get_transformer_choices(self) -> Any:
        # luma calls this whenever emulators are listed. Under ``run`` they are listed even if
        # luma.emulator is not installed.
        try:
            return self._lumas["get_transformer_choices"]()
        except ImportError:
            return ["identity", "led_matrix", "none", "scale2x", "seven_segment", "smoothscale"]

    def create_parser(self, *args: Any, **kwargs: Any) -> argparse.ArgumentParser:
        programs = args[1] if len(args) > 1 else kwargs.get("parser")
        own_count = len(programs._actions) if programs else 0
        parser: argparse.ArgumentParser = self._lumas["create_parser"](*args, **kwargs)
        shared = table.LUMA_NAMES | {"width", "height", "mode"}
        for action in parser._actions[own_count:]:
            if action.dest in shared and type(action) is argparse._StoreAction:
                action.__class__ = _StoreAndNoteGiven
            if action.dest == "display":
                # Check the name with ``type`` instead of ``choices``, since no list holds every
                # part number. ``others`` is also where "Did you mean" looks, so it leaves out our
                # names: a name that resembles one of ours may be a display with another protocol.
                others = set(action.choices or ()) - set(registry.devices())
                action.type, action.choices = table.display_name(others), None
                action.default = table.DEFAULT_DISPLAY if self.host else action.default
        # A script's own option of the same name wins, whether it came before ours or comes after.
        taken = table.flags_of(parser)
        for container in (parser, *parser._action_groups):
            container.conflict_handler = "resolve"
        group = parser.add_argument_group("Noritake VFD")
        # An abbreviation keeps meaning luma's or the script's option, even if ours match it too.
        keep_short_forms(parser, yielding=group._group_actions)
        for flags, settings in table.OUR_OPTIONS:
            if flags[0] not in taken:
                group.add_argument(*flags, **settings)
        _mark(parser._actions[own_count:])
        self._parser = parser
        return parser

    def load_config(self, path: str) -> list[str]:
        lines: list[str] | None = None
        text = ""
        if os.path.isfile(os.path.expanduser(path)):
            with suppress(ArgumentError):
                text = read_text(path)
        else:
            # A pipe can be read only once.
            lines = self._lumas["load_config"](path)
            text = "\n".join(lines)
        parser = self._parser or self.create_parser("")
        actions = {
            flag: action
            for flag, action in table.flags_of(parser).items()
            if is_display_option(action)
        }
        if configfile.is_for_our_display(text, actions):
            return configfile.read_config(path, parser, text=text)
        return self._lumas["load_config"](path) if lines is None else lines

    def create_device(self, args: argparse.Namespace, display_types: Any = None) -> Any:
        if registry.canonical_name(args.display) is not None:
            return self._open_ours(args)
        values = vars(args)
        if self.host:
            return self.host.open_other(args, self._only_given(values))
        if values.get("interface") in table.OUR_INTERFACES:
            raise UnsupportedError(
                f"--interface {args.interface} needs a Noritake display, not {args.display}."
            )
        theirs = {name: value for name, value in values.items() if name not in _OUR_DESTINATIONS}
        return self._lumas["create_device"](argparse.Namespace(**theirs), display_types)

    def _open_ours(self, args: argparse.Namespace) -> Managed:
        options, given = self._only_given(vars(args)), getattr(args, _GIVEN, ())
        if self.host is None:
            device = _open_device(options)
        else:
            frame: dict[str, Any] = {}
            if self._parser and "display" not in given and args.display == table.DEFAULT_DISPLAY:
                # No display was named, so a size or a mode is what the script wants to draw in.
                options.display = None
                if "width" in given or "height" in given:
                    frame["frame_size"] = args.width, args.height
                if "mode" in given:
                    frame["frame_mode"] = args.mode
            has_size = options.display or options.frame_size or "frame_size" in frame
            device = self.host.open_ours(options, **frame)
            if not has_size:
                self.host.suggest_frame_size(device)
            args.display = options.display or args.display
        args.interface = options.interface
        return device

    def _only_given(self, values: dict[str, Any]) -> argparse.Namespace:
        """Return the options, with None for each display option that the user did not give."""
        options = dict.fromkeys(_OUR_DESTINATIONS) | values
        parser = self._parser or self.create_parser("")
        for name in table.LUMA_NAMES:
            is_default = values.get(name) == parser.get_default(name)
            is_untouched = is_default and name not in values.get(_GIVEN, ())
            # Keep the display and a nonzero rotation even if they are the parser's defaults, since
            # the script may have chosen those defaults.
            is_choice = name in ("display", "rotate") and values.get(name)
            if name not in values or (is_untouched and not is_choice):
                options[name] = None
        for action in parser._actions:
            if action.dest in _OUR_DESTINATIONS and not is_display_option(action):
                options[action.dest] = None
        return argparse.Namespace(**options)


def _installed_hooks() -> _Hooks | None:
    installed = getattr(_lumas_module().create_device, "__self__", None)
    return installed if isinstance(installed, _Hooks) else None


def hooks() -> _Hooks:
    """Return the hooks, and install them first if necessary."""
    return _installed_hooks() or _Hooks()
