"""What a user may choose about frames. Nothing heavy is imported, since every device loads this."""

from enum import Enum


class Dither(Enum):
    """How greys and colours become lit and dark dots."""

    #: Text and lines of any colour come out solid, a dark panel stays dark, and photographs and
    #: ramps get the ordered dither.
    AUTO = "auto"
    #: A dot is lit from half brightness up.
    THRESHOLD = "threshold"
    #: A fixed pattern of dots, as dense as the picture is bright.
    ORDERED = "ordered"
    #: Floyd-Steinberg error diffusion. It gives the finest shades, but a change in one place
    #: moves the dots in all the rows below it.
    DIFFUSION = "diffusion"


class Fit(Enum):
    """What becomes of a frame that has more rows than the glass."""

    #: Lines of text close up, and go on to further pages if they must. Pictures are scaled.
    AUTO = "auto"
    #: Every frame is scaled down whole.
    SCALE = "scale"
    #: Every frame is shown at its true size, in as many pages as that takes.
    PAGES = "pages"
