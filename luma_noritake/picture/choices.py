"""The choices for ``dither`` and ``fit``. Every device loads this file, so keep it light."""

from enum import Enum


class Dither(Enum):
    """How greys and colours become lit and dark dots.

    ``AUTO`` follows these rules:

    - Text and lines up to about ten dots thick come out solid on a plain background, even if they
      are anti-aliased. The brighter of the two colours is lit.
    - A plain area is dark up to ``#404040``, and lit from ``#d8d8d8``. Between those shades the
      area is dithered, with a clear margin around any text.
    - Colours that differ by less than 20 of 255 in every channel are not told apart. Two colours
      that meet in a thin bar, such as a green gauge on a grey track, may come out alike.
    - Very dark text shows only if it is thin, on a darker background, and away from bright text.
    - A change in the frame nearly always affects only the dots within 15 pixels of the change, and
      never those beyond 40.
    """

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
    """How to show a frame that has more rows than the display.

    ``AUTO`` scales pictures, animations, and text that rolls up or down. It also scales any frame
    that has over 320 rows, or is over two and a half times as wide as the display. Icons, bars,
    boxes and one drawing of up to 40 rows do not make a screen of text count as a picture.

    **How text is laid out**

    - Letters are made shorter by merging rows. Small digits lose at most one row, and keep at least
      eight. In pages, only a bar or a line that is taller than the display is made smaller.
    - A page does not end inside a shape that fits the display. A large number or an icon beside
      several lines appears on each of their pages, and is scaled down if it is too tall.
    - Of the gaps between lines where a page could end, the widest is chosen, even if that takes one
      more page. A horizontal rule counts as a wide gap. Overlapping lines, icons among several
      captions, and graphs with labelled axes may still be cut between pages.
    - Lines keep their places until a line appears, outgrows its rows, or is gone for ten seconds.
    - A line that is too wide loses its margins and spaces before its letters are narrowed.
    - A plain coloured background is left out.

    **Which page is shown**

    - A frame starts a new screen if half of its lines are rewritten. A new screen opens on its
      first page, or at a menu's highlighted line. After twelve new screens in quick succession,
      they are taken for one screen whose values change, and the pages simply go on turning.
    - If the program cycles through screens too quickly for all of their pages, each screen goes on
      from the page where it was left.
    - A page is shown at once when one of its lines changes after ten seconds without a change.
      A pause of three seconds or more is enough if it is twice as long as the line's last pause.
    - Pages stop turning when the program draws over them with a call such as ``text``. Turning a
      page does not wake the screen saver.
    """

    #: Lines of text are moved closer together, and are shown in pages if they still do not fit.
    #: Pictures are scaled down.
    AUTO = "auto"
    #: Every frame is scaled down whole.
    SCALE = "scale"
    #: Every frame is shown at its true size, in as many pages as that takes.
    PAGES = "pages"
