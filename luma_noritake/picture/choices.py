"""The choices for ``dither`` and ``fit``. Every device loads this file, so keep it light."""

from enum import Enum


class Dither(Enum):
    """How greys and colours become lit and dark dots."""

    #: Text and lines of any colour come out solid, and a plain dark background stays dark.
    #: Photographs and gradients get the ordered dither.
    AUTO = "auto"
    #: A dot is lit if its pixel has at least half of full brightness.
    THRESHOLD = "threshold"
    #: A fixed pattern of dots, as dense as the picture is bright.
    ORDERED = "ordered"
    #: Floyd-Steinberg error diffusion. It gives the finest shades, but a change in one place
    #: moves the dots in all the rows below it.
    DIFFUSION = "diffusion"


class Fit(Enum):
    """How to show a frame that has more rows than the display."""

    #: Lines of text are moved closer together, and are shown in pages if they still do not fit.
    #: Pictures are scaled down.
    AUTO = "auto"
    #: Every frame is scaled down whole.
    SCALE = "scale"
    #: Every frame is shown at its true size, in as many pages as that takes.
    PAGES = "pages"
