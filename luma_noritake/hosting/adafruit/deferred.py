"""Opens a bus late: a program makes it before it says whether the display is on it."""

import functools
from typing import Any


def open_on_first_use(kind: Any, attribute: str) -> None:
    """Put off the constructor of ``kind`` until the attribute that holds its hardware is read."""
    real_init = kind.__init__

    @functools.wraps(real_init)
    def init(self: Any, *args: Any, **kwargs: Any) -> None:
        self._vfd_open = functools.partial(real_init, self, *args, **kwargs)

    def missing(self: Any, name: str) -> Any:
        if name == attribute:
            try:
                self._vfd_open()
            except BaseException:
                # The next use tries again, and gets the same error.
                vars(self).pop(attribute, None)
                raise
        return object.__getattribute__(self, name)

    kind.__init__, kind.__getattr__ = init, missing
