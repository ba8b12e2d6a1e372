"""Makes the class for a part that has none written out."""

from typing import TypeVar, cast

from luma_noritake.device.base import Device
from luma_noritake.models import Model

_D = TypeVar("_D", bound=Device)
_made: dict[tuple[type, Model], type] = {}


def part_class(base: type[_D], model: Model) -> type[_D]:
    """The one subclass of ``base`` that drives ``model``."""
    if (base, model) not in _made:
        members = {"model": model, "__doc__": f"{model.part_number}.", "__module__": __name__}
        _made.setdefault((base, model), type(model.name.replace("-", "_"), (base,), members))
    return cast("type[_D]", _made[base, model])
