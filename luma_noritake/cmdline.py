"""Brings our displays to luma's command-line tools, which have no plug-in hook.

This is the only file that touches ``luma.core.cmdline``, and importing it changes nothing there.
"""

import argparse
import sys
from collections.abc import Sequence
from typing import Any

from luma.core import cmdline as luma

from luma_noritake import __version__, registry
from luma_noritake.errors import Error, UnsupportedError
from luma_noritake.options import configfile, factory, table

__all__ = ["get_device", "register"]

_LIBRARY = "noritake"
#: Where a parsed namespace lists the options of luma's that the user gave.
_GIVEN = "noritake_given"
_OUR_DESTINATIONS = {_GIVEN, *map(table.destination, table.OUR_OPTIONS)}


def register() -> None:
    """Add our displays, interfaces and options to ``luma.core.cmdline``. Safe to call twice."""
    hooks()


def get_device(
    argv: Sequence[str] | None = None,
    *,
    parser: argparse.ArgumentParser | None = None,
    **defaults: Any,
) -> Any:
    """The device that the command line describes, or by default the simulator.

    Bad options end the program with a one-line message.

    :param parser: A parser with the program's own options, which win over ours of the same name.
        Its result becomes ``device.args``.
    :param defaults: Values for options that are not given, such as ``display="gu96x8m"``.
    """
    parser = parser or argparse.ArgumentParser()
    config_is_ours = "--config" not in table.flags_of(parser)
    programs_own = [each for each in table.OPTIONS if each[0][0] in table.flags_of(parser)]
    table.add_device_options(parser)
    if isinstance(defaults.get("address"), int):
        defaults["address"] = [[defaults["address"]]]
    try:
        args = parse(parser, sys.argv[1:] if argv is None else argv, config_is_ours)
        options = vars(args) | dict.fromkeys(map(table.destination, programs_own))
        options |= {name: value for name, value in defaults.items() if options.get(name) is None}
        installed = _installed_hooks()
        device = factory.open_device(
            argparse.Namespace(**options), **(installed.device_defaults if installed else {})
        )
    except Error as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    device.args = args
    return device


def parse(
    parser: argparse.ArgumentParser, argv: Sequence[str], read_config: bool = True
) -> argparse.Namespace:
    """Parse with a parser of our own. The command line wins over ``--config``."""
    if parser.parse_known_args(argv)[1]:
        # luma's options for other displays mean nothing here, and are no mistake.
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


def _lumas_flags() -> dict[str, argparse.Action]:
    """Asked for only when needed, since luma's parser imports every display library."""
    return table.flags_of(luma.create_parser(""))


def _every_flag() -> list[str]:
    parser = argparse.ArgumentParser()
    table.add_device_options(parser)
    return [*table.flags_of(parser), *_lumas_flags()]


class _Noted(argparse._StoreAction):
    """Stores a value, and notes that it is the user's rather than luma's default."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        super().__call__(parser, namespace, values, option_string)
        setattr(namespace, _GIVEN, {*getattr(namespace, _GIVEN, ()), self.dest})


class _Hooks:
    """Each public method replaces luma's function of its name, and calls it for other displays."""

    _NAMES = (
        "create_device",
        "create_parser",
        "get_display_types",
        "get_interface_types",
        "get_library_version",
        "load_config",
    )

    def __init__(self) -> None:
        #: Defaults of `luma-noritake run`, for the parser and for our devices.
        self.option_defaults: dict[str, Any] = {}
        self.device_defaults: dict[str, Any] = {}
        self._parser: argparse.ArgumentParser | None = None
        self._lumas = {name: getattr(luma, name) for name in self._NAMES}
        for name in self._NAMES:
            setattr(luma, name, getattr(self, name))

    def get_display_types(self) -> dict[str, list[str]]:
        # Last, so that luma's default display stays the first.
        return {**self._lumas["get_display_types"](), _LIBRARY: list(registry.devices())}

    def get_interface_types(self) -> list[str]:
        return [*self._lumas["get_interface_types"](), *table.OUR_INTERFACES]

    def get_library_version(self, module_name: str) -> Any:
        if module_name == _LIBRARY:
            return __version__
        return self._lumas["get_library_version"](module_name)

    def create_parser(self, *args: Any, **kwargs: Any) -> argparse.ArgumentParser:
        parser: argparse.ArgumentParser = self._lumas["create_parser"](*args, **kwargs)
        shared = set(map(table.destination, table.LUMA_OPTIONS))
        for action in parser._actions:
            if action.dest in shared and type(action) is argparse._StoreAction:
                action.__class__ = _Noted
            if action.dest == "display":
                action.type = table.display_name(list(action.choices or ()))
        # A script's own option of the same name wins, whether it came before ours or comes after.
        taken = table.flags_of(parser)
        parser.conflict_handler = "resolve"
        group = parser.add_argument_group("Noritake VFD")
        for flags, settings in table.OUR_OPTIONS:
            if flags[0] not in taken:
                group.add_argument(*flags, **settings)
        parser.set_defaults(**self.option_defaults)
        self._parser = parser
        return parser

    def load_config(self, path: str) -> list[str]:
        return configfile.read_config(path, self._parser or self.create_parser(""))

    def create_device(self, args: argparse.Namespace, display_types: Any = None) -> Any:
        values = vars(args)
        if registry.canonical_name(args.display) is None:
            if values.get("interface") in table.OUR_INTERFACES:
                raise UnsupportedError(
                    f"--interface {args.interface} needs a Noritake display, not {args.display}."
                )
            theirs = {
                name: value for name, value in values.items() if name not in _OUR_DESTINATIONS
            }
            return self._lumas["create_device"](argparse.Namespace(**theirs), display_types)
        options = self._only_given(values)
        if "display" in self.option_defaults and "display" not in values.get(_GIVEN, ()):
            options.display = None
        device = factory.open_device(options, **self.device_defaults)
        args.interface = options.interface
        return device

    def _only_given(self, values: dict[str, Any]) -> argparse.Namespace:
        options = dict.fromkeys(_OUR_DESTINATIONS) | values
        parser = self._parser or self.create_parser("")
        for name in map(table.destination, table.LUMA_OPTIONS):
            untouched = name not in values.get(_GIVEN, ()) and values.get(
                name
            ) == parser.get_default(name)
            if name not in values or (untouched and name not in ("display", "rotate")):
                options[name] = None
        return argparse.Namespace(**options)


def _installed_hooks() -> _Hooks | None:
    installed = getattr(luma.create_device, "__self__", None)
    return installed if isinstance(installed, _Hooks) else None


def hooks() -> _Hooks:
    """The hooks, installed if they are not yet."""
    return _installed_hooks() or _Hooks()
