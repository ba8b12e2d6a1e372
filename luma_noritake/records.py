"""``dataclass`` and ``replace``, without the time that ``dataclasses`` takes at start-up.

That module imports ``inspect``, and compiles six methods for each class. These classes share their
methods, and to ``dataclasses`` they look like its own. ``field`` and inheritance are not offered.
"""

from operator import attrgetter
from typing import TYPE_CHECKING, Any

__all__ = ["dataclass", "replace"]

if TYPE_CHECKING:
    from dataclasses import dataclass, replace
else:

    def dataclass(kind=None, *, frozen=False):
        return _complete(kind, frozen) if kind else lambda kind: _complete(kind, frozen)

    def replace(record, /, **changes):
        values = {name: getattr(record, name) for name in record.__match_args__}
        return type(record)(**values | changes)


def _complete(kind: Any, frozen: bool) -> Any:
    names = tuple(kind.__annotations__)
    defaults = {name: vars(kind)[name] for name in names if name in vars(kind)}
    values_of, every_name = attrgetter(*names), set(names)

    def __init__(self: Any, *values: Any, **named: Any) -> None:
        given = dict(zip(names, values, strict=False), **named)
        fields = defaults | given
        if len(given) < len(values) + len(named) or fields.keys() != every_name:
            _real_dataclass(kind, defaults, frozen)(*values, **named)  # It says what is wrong.
        vars(self).update(fields)

    def __eq__(self: Any, other: Any) -> Any:
        return values_of(self) == values_of(other) if type(other) is type(self) else NotImplemented

    def __repr__(self: Any) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__qualname__}({fields})"

    def refuse_change(self: Any, name: str, *value: Any) -> None:
        if type(self) is kind or name in names:
            from dataclasses import FrozenInstanceError

            raise FrozenInstanceError(f"cannot change field {name!r}")
        (object.__setattr__ if value else object.__delattr__)(self, name, *value)

    class OnDemand:
        """What only ``dataclasses`` and ``inspect`` ask for."""

        def __init__(self, name: str) -> None:
            self._name = name

        def __get__(self, instance: Any, owner: Any) -> Any:
            import inspect

            real = _real_dataclass(kind, defaults, frozen)
            if self._name != "__signature__":
                return getattr(real, self._name)
            return inspect.signature(real) if owner.__init__ is __init__ else None

    kind.__init__, kind.__eq__, kind.__repr__ = __init__, __eq__, __repr__
    kind.__match_args__, kind.__replace__ = names, replace  # type: ignore[misc]
    kind.__hash__ = (lambda self: hash(values_of(self))) if frozen else None
    if frozen:
        kind.__setattr__ = kind.__delattr__ = refuse_change
    for name in ("__dataclass_fields__", "__dataclass_params__", "__signature__"):
        setattr(kind, name, OnDemand(name))
    return kind


_made: dict[type, Any] = {}


def _real_dataclass(kind: type, defaults: dict[str, Any], frozen: bool) -> Any:
    import dataclasses

    if kind not in _made:
        members = {"__annotations__": kind.__annotations__, "__module__": kind.__module__}
        twin = type(kind.__name__, (), members | defaults)
        _made.setdefault(kind, dataclasses.dataclass(frozen=frozen)(twin))
    return _made[kind]
