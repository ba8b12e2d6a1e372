"""Sends a frame, and calls such as ``text`` and ``fill`` on top of it, as one net change.

Every drawing whose pixels the driver knows exactly is merged into one *base* picture. ROM text and
icons cannot be merged, since only the module knows their shapes. They become *overlays*. The base
is painted around the overlays, and an overlay is sent only if the last batch did not leave the same
one on the glass.

Pictures and masks are ints with one bit for each pixel. To learn what a drawing does, it is run
without sending, once on a dark picture and once on a lit one. It overwrites the pixels that come
out the same both times, and touches all those that change either time.

The state is the driver's record of what the module should show (``driver/session/state.py``).
"""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Condition
from luma_noritake.driver.session.handle import Caller
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Recording
from luma_noritake.native.surface import Surface

#: In background mode, the program has to wait if more batches than this have piled up.
_MOST_WAITING = 100


class Drawing(NamedTuple):
    """A drawing call that can be run later, as ``draw(surface, *values)``."""

    draw: Callable[..., list[Command]]
    values: tuple[Any, ...]
    #: Whether it draws ROM characters or icons. The host has only look-alike placeholders for them,
    #: so they cannot be merged into a picture.
    own_shapes: bool = False
    #: Whether the module's shapes are known to take the same room as their placeholders.
    known_size: bool = True

    def on(self, surface: Surface) -> list[Command]:
        return self.draw(surface, *self.values)


class Batch:
    """A frame, and the drawings that go on top of it."""

    def __init__(self, frame: int | None = None, drawings: Iterable[Drawing] = ()) -> None:
        #: The frame's picture, or None to draw on what the glass shows already.
        self.frame = frame
        self.drawings = list(drawings)


class Block:
    """The context manager from ``device.batch()``, which collects this thread's drawing."""

    def __init__(self, caller: Caller, send: Callable[[Batch], None]) -> None:
        self._caller, self._send = caller, send
        self.collected = Batch()
        #: What had been collected when each nested block started. If a nested block raises an
        #: error, ``collected`` goes back to that.
        self._savepoints: list[Batch] = []

    def __enter__(self) -> None:
        if outer := self._caller.block:
            outer._savepoints.append(Batch(outer.collected.frame, outer.collected.drawings))
        else:
            self._caller.block = self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        outer = self._caller.block
        # SystemExit and KeyboardInterrupt keep the drawing, because they may come from a signal
        # handler that has just drawn a last picture.
        failed = kind is not None and issubclass(kind, Exception)
        if outer is None:
            return  # Entered on another thread, or around a recording that has not ended.
        if outer._savepoints:
            savepoint = outer._savepoints.pop()
            outer.collected = savepoint if failed else outer.collected
            return
        self._caller.block = None
        if failed:
            outer.collected = Batch()
        outer.send_collected()

    def send_collected(self) -> None:
        collected, self.collected = self.collected, Batch()
        self._savepoints = [Batch() for _ in self._savepoints]
        if collected.frame is not None or collected.drawings:
            self._send(collected)


@dataclass
class _Overlay:
    """ROM characters or icons, together with whatever was drawn over them afterwards."""

    drawings: list[Drawing]
    #: All the pixels that the drawings touch.
    mask: int
    #: The pixels that the drawings overwrite, whatever was there before.
    opaque: int
    #: The base picture at the pixels that are in ``mask`` but not in ``opaque``. If it changes, the
    #: overlay is sent again.
    base: int = 0


class _DryRun(Surface):
    """A surface that updates the state, but plans no commands, since none would be sent."""

    def paint_part(self, bits: int, mask: int) -> list[Command]:
        self.session.target.note_picture(bits)
        return []


def show(surface: Surface, batch: Batch) -> None:
    """Send a batch, in a transaction of its own."""
    session = surface.session
    if batch.frame is None:
        session.transaction(lambda: _send(surface, batch))
        return
    picture = batch.frame
    if session.status.condition is not Condition.IN_STEP:
        # The module must be restarted first, and that may fail. Put the whole picture into the
        # state now, drawings included, so that a later restart can still paint it.
        for drawing in batch.drawings:
            picture = _dry_run(surface, drawing, picture).bits
    session.show(picture, lambda: _send(surface, batch))


class WaitingBatches:
    """In background mode, the queue of batches that have drawings but no frame."""

    def __init__(self) -> None:
        self.batches: deque[Batch] = deque()
        #: Whether the link is falling behind with drawing that cannot be skipped.
        self.is_full = False

    def show(self, surface: Surface) -> None:
        """Send the queued batches as one, skipping each drawing that later ones paint over."""
        batches = [self.batches.popleft() for _ in range(len(self.batches))]
        drawings = [drawing for batch in batches for drawing in batch.drawings]
        if len(batches) > 1:
            drawings = _still_visible(surface, drawings)
            self.is_full = min(len(batches), len(drawings)) > _MOST_WAITING
        try:
            show(surface, Batch(None, drawings))
        finally:
            self.is_full = False


def _still_visible(surface: Surface, drawings: list[Drawing]) -> list[Drawing]:
    """The drawings that are not wholly overwritten by later ones."""
    visible, covered, full = [], 0, surface.grid.full
    for drawing in reversed(drawings):
        on_dark, on_lit = _dry_run(surface, drawing, 0), _dry_run(surface, drawing, full)
        reach = 0 if drawing.known_size else on_dark.unknown
        if (on_dark.bits | full ^ on_lit.bits | reach) & ~covered:
            visible.append(drawing)
        if drawing.known_size:
            covered |= full ^ on_dark.bits ^ on_lit.bits
    return visible[::-1]


def _send(surface: Surface, batch: Batch) -> None:
    """Paint the base around the overlays, then send the overlays that are not on the glass yet."""
    session, state = surface.session, surface.session.state
    if batch.frame is not None:
        session.family.end_finished_effects(session.sender.send)
    elif state.untracked and not state.view.is_direct:
        # The net change would be painted over the whole glass, and erase what raw bytes drew.
        session.draw([command for drawing in batch.drawings for command in drawing.on(surface)])
        return
    base, untouched, overlays = _base_and_overlays(surface, batch)
    if not state.view.is_direct or not (overlays or untouched):
        session.paint(base)
        return
    kept = [overlay for overlay in overlays if overlay in state.overlays]
    while True:
        spared = reduce(or_, (o.mask if o in kept else o.opaque for o in overlays), untouched)
        wanted = base & ~spared | state.bits & spared
        commands, touched = session.target.paint_around(wanted, spared)
        if not any(overlay.mask & touched for overlay in kept):
            break
        # The painter could not keep clear of these, so they are sent again after all.
        kept = [overlay for overlay in kept if not overlay.mask & touched]
        session.target.forget_settings()
    session.target.note_picture(wanted, known=~spared | touched)
    for overlay in overlays:
        for drawing in () if overlay in kept else overlay.drawings:
            commands += drawing.on(surface)
    session.draw(commands, overlays)


def _base_and_overlays(surface: Surface, batch: Batch) -> tuple[int, int, list[_Overlay]]:
    """Split a batch into a base picture and overlays.

    Return the base, the mask of the pixels to leave alone because earlier calls drew ROM characters
    or icons there, and the overlays.
    """
    state, full = surface.session.state, surface.grid.full
    base = state.bits if batch.frame is None else batch.frame
    # With `negative` or `orbit` on, everything is sent as bitmaps, so there are no overlays.
    untouched = state.unknown if batch.frame is None and state.view.is_direct else 0
    overlays: list[_Overlay] = []
    for drawing in batch.drawings:
        # What a drawing does to a dark glass and to a lit one tells what it does to any.
        on_dark, on_lit = _dry_run(surface, drawing, 0), _dry_run(surface, drawing, full)
        opaque = full ^ on_dark.bits ^ on_lit.bits
        own = on_dark.unknown if drawing.own_shapes else 0
        mask = on_dark.bits | full ^ on_lit.bits | own
        if not own:
            overlays = [overlay for overlay in overlays if overlay.mask & ~opaque]
        under = [overlay for overlay in overlays if overlay.mask & mask]
        if own or under or mask & ~opaque & untouched:
            overlays = [overlay for overlay in overlays if not overlay.mask & mask]
            covered = opaque if drawing.known_size else 0
            overlays.append(_joined(under, _Overlay([drawing], mask, covered)))
        else:
            base = base & on_lit.bits | ~base & on_dark.bits
            untouched &= ~opaque
    for overlay in overlays:
        overlay.base = base & overlay.mask & ~overlay.opaque
    return base, untouched, overlays


def _joined(under: list[_Overlay], top: _Overlay) -> _Overlay:
    """Merge the overlays that ``top`` is drawn over, and ``top`` itself, into one overlay."""
    mask = reduce(or_, (overlay.mask for overlay in under), 0)
    opaque = reduce(or_, (overlay.opaque for overlay in under), top.opaque & ~mask)
    drawings = [drawing for overlay in (*under, top) for drawing in overlay.drawings]
    return _Overlay(drawings, mask | top.mask, opaque)


def _dry_run(surface: Surface, drawing: Drawing, bits: int) -> State:
    """The state that a drawing would leave on top of this picture. Nothing is sent."""
    session = surface.session
    state = session.family.new_state(bits, session.state.view)
    with session.targets.drawing_on(Recording(state, session.target.painter, session.dialect)):
        drawing.on(_DryRun(session, surface.rotate))
    return state
