"""Mixes the features at random on a simulated module, and compares the glass with the model.

It holds that:

- after each call, the glass equals the model;
- a repaint or a recovery changes nothing that is seen;
- any single lost byte or power cut is healed by ``check()`` and one repaint;
- nothing undefined is used, no byte comes early, and no call writes EEPROM unasked.

A sequence starts a module, shows a frame, and takes four steps of up to about ten calls each. There
is one part for each command set, on up to seven links. The model shares no code with the driver. It
takes the shapes of letters and the layout of pages from a second, undisturbed simulator.

Each comment that starts with "Limit:" marks an exception, which docs/limits.md lists.
"""

import copy
import logging
import sys
from collections import Counter
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass
from typing import ClassVar

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from PIL import Image, ImageChops

from luma_noritake.device.controls import Controls, starting_gently
from luma_noritake.errors import ArgumentError
from luma_noritake.interface import simulated
from luma_noritake.registry import find_device
from tests.machine import calls, rig
from tests.machine.model import HOME, LIT, Model

setups = st.sampled_from([(part, link) for part, links in rig.LINKS.items() for link in links])
OPTIONS = [
    {"rotate": 1},
    {"rotate": 2},
    {"rotate": 3},
    {"orbit": rig.LONG_WAIT},
    {"orbit": rig.LONG_WAIT, "repaint_every": rig.LONG_WAIT},
    {"negative": True},
    {"plain": True},
    {"bitmaps": True},
    {"plain": True, "bitmaps": True},
    {"area_write": False},
    {"brightness": 50},
    {"background": True},
    {"verify": False},
    {"repaint_every": rig.LONG_WAIT},
    {"pages": True},
]
options = st.lists(st.sampled_from(OPTIONS), max_size=3).map(
    lambda chosen: {name: value for each in chosen for name, value in each.items()}
)
batches = st.lists(
    calls.texts | calls.drawings | calls.frames | calls.settings, min_size=1, max_size=4
)
sequels = st.sampled_from([None, None, "wait", "wait", "repaint", "power cut"])
any_calls = st.one_of(calls.drawings, calls.frames, calls.settings, calls.windows)


@dataclass
class Macro:
    calls: list
    #: Whether ``record`` warned that it erases more than it draws on.
    erases: bool


class Warnings(logging.Handler):
    def __init__(self):
        super().__init__(logging.WARNING)
        self.messages = []

    def emit(self, record):
        self.messages.append(record.getMessage())


class Glass(RuleBasedStateMachine):
    #: Sequences, calls, faults and uses of each exception, over all runs.
    totals: ClassVar = Counter()

    def __init__(self):
        super().__init__()
        self.resources = ExitStack()
        self.clock = self.resources.enter_context(rig.stopped_time())
        self.warnings, log = Warnings(), logging.getLogger("luma_noritake")
        log.addHandler(self.warnings)
        self.resources.callback(log.removeHandler, self.warnings)
        self.device = None

    def teardown(self):
        with self.resources:
            if self.device:
                # Hypothesis abandons some sequences halfway, by raising an exception.
                self.totals["abandoned" if sys.exc_info()[0] else "sequences"] += 1
                Controls(self.device).close_keeping_picture()

    # Starting

    @initialize(setup=setups, options=options, first=calls.frames)
    def start(self, setup, options, first):
        """Most mistakes cannot be seen on a dark glass, so a sequence starts with a frame."""
        self._plug_in(setup, options)
        self.frame(first)

    def _plug_in(self, setup, options):
        self.part, self.link = setup
        self.simulator = simulated(**self.link)
        self.overruns = self.eeprom_writes = 0
        self._start_program(options)

    @rule(options=options, gently=st.sampled_from([True, True, False]))
    def start_another_program(self, options, gently):
        self.notice(None)
        self._flush()
        last = self.model
        Controls(self.device).close_keeping_picture()
        with starting_gently(self.link == rig.WRITE_ONLY) if gently else nullcontext():
            self._start_program(options)
        if self.link.get("reset") and self.eeprom_writes:
            # Limit: after /RES, the driver asks until the module has checked its macros.
            self.overruns = self.simulator.overruns
        if gently and self.part != rig.SIGN:
            last.windows.clear()
            self.left_over = last

    def _start_program(self, options):
        self.options, keywords, self.pages = options, dict(options), []
        if keywords.pop("pages", False) and options.get("rotate", 0) in (0, 2):
            keywords |= rig.paging_options(self.part)
            self.pages = rig.pages(self.part, self.clock)
        self.device = device = find_device(self.part)(self.simulator, **keywords)
        self.size = device.model.size[:: -1 if device.rotate % 2 else 1]
        brightest = 7 if "-K6" in self.part else 8
        # Half brightness is level 4 on either scale. A sign cannot be dimmed at all.
        fixed = brightest if self.part == rig.SIGN else 4 * ("brightness" in options)
        self.model = Model(self.size, device.rotate, brightest, fixed, "orbit" in options)
        self.model.negative = "negative" in options
        self.macros = {}
        #: After a gentle start, the last program's model. It may stand until a frame or a flush.
        self.left_over = None

    # Drawing and settings

    @rule(call=calls.frames)
    def frame(self, call):
        self._make(call)
        self.left_over = None

    @rule(first=calls.texts | calls.drawings, second=calls.drawings, then=sequels)
    def draw_twice(self, first, second, then):
        self._make(first)
        self._compare()
        self._make(second)
        self._go_on(then)

    @precondition(lambda self: hasattr(self.device, "window"))
    @rule(call=calls.windows, then=sequels)
    def window(self, call, then):
        self._make(call)
        self._go_on(then)

    @rule(call=calls.settings | calls.modes)
    def change_setting(self, call):
        self._make(call)

    @rule(
        block=batches,
        between=st.none() | calls.drawings,
        change=st.none() | calls.drawings,
        fails=st.sampled_from([False, False, True]),
    )
    def two_batches(self, block, between, change, fails):
        """The second has most of the first's calls, as in a program that redraws its screen."""
        self._batch(block)
        self._compare()
        if between and fails:
            with suppress(KeyError), self.device.batch():
                between.make(self.device, self)
                raise KeyError
        elif between:
            self._make(between)
        self._compare()
        self._batch([*block[:2], change] if change else block)

    @rule(between=st.lists(calls.drawings, max_size=2), frame=calls.frames)
    def raw_bytes_then_frame(self, between, frame):
        """The model cannot follow raw bytes, but the next frame must replace whatever they drew."""
        self.device.data(rig.RAW_DRAWING[self.part])
        for call in between:
            call.make(self.device, self)
        self.frame(frame)

    @rule(number=st.sampled_from([None, None, 2, 3]))
    def notice(self, number):
        picture = number and calls.sample_picture(self.device.model.size, number)
        Controls(self.device).show_notice(picture)
        self.model.notice = picture
        if picture:
            self.left_over = None

    def _wait(self):
        """Pages turn, the orbit moves, and a slow repaint takes its next steps."""
        self._flush()
        for seconds in rig.LONG_WAIT, 0, 0:
            rig.let_tasks_run(self.device, self.simulator, self.clock, seconds)
        self.model.wait()

    def _make(self, call):
        call.make(self.device, self)
        call.expect(self.model, self)

    def _batch(self, block):
        with self.device.batch():
            for call in block:
                self._make(call)

    def _flush(self):
        self.device.flush()
        self.left_over = None

    # Macros

    @precondition(lambda self: hasattr(self.device, "macros"))
    @rule(
        number=st.sampled_from([1, 2]),
        first=calls.drawings,
        rest=st.lists(calls.drawings | calls.windows | any_calls, max_size=2),
        batched=st.booleans(),
        then=sequels,
    )
    def record_and_run_macro(self, number, first, rest, batched, then):
        if not self.macros:
            # The driver cannot count the bytes of another program's macros.
            self.device.macros.erase()
            self.eeprom_writes += 1
        body = [call for call in (first, *rest) if self._suits_a_macro(call)]
        self.warnings.messages.clear()
        try:
            with self.device.macros.record(number), self.device.batch() if batched else ExitStack():
                for call in body:
                    call.make(self.device, self)
        except ArgumentError as error:
            if "The macro needs" not in str(error):
                raise
            return
        self.eeprom_writes += 1
        erases = any("erase" in message for message in self.warnings.messages)
        assert not erases or self.part == rig.SIGN or self.options.keys() >= {"plain", "bitmaps"}
        self.macros[number] = Macro(body, erases)
        self._compare()
        self.run_macro(number, then)

    @precondition(lambda self: self.macros)
    @rule(number=st.sampled_from([1, 2]), then=sequels)
    def run_macro(self, number, then):
        number = number if number in self.macros else min(self.macros)
        macro, after = self.macros[number], copy.deepcopy(self.model)
        self._expect_macro(after, macro)
        if macro.erases and not after.is_in_full_view:
            return
        self.device.macros.run(number)
        self.model = after
        if macro.erases:
            self._take_erased_columns(macro)
        self._go_on(then or "repaint")

    def _suits_a_macro(self, call):
        if isinstance(call, calls.Frame):
            return not (call.number and self.pages)
        return not (isinstance(call, calls.Power) and self.part == rig.SIGN)

    def _expect_macro(self, model, macro):
        # Limit: a macro draws on the glass as it is, so the host's negative does not apply to it.
        is_inverted = model.negative and self.part != rig.SIGN
        if is_inverted:
            model.draw(ImageChops.invert)
        for call in macro.calls:
            call.expect(model, self)
        if is_inverted:
            model.draw(ImageChops.invert)
        model.offsets = {HOME}

    def _take_erased_columns(self, macro):
        # Limit: a macro that has warned may erase other dots of the columns that it draws in.
        self.totals["macros that erased"] += 1
        model, rotate = self.model, self.device.rotate
        drawn_on = Image.new("1", self.size)
        for call in (each for each in macro.calls if isinstance(each, calls.Drawing)):
            for plain in Image.new("1", self.size), Image.new("1", self.size, LIT):
                changed = ImageChops.logical_xor(plain, call.drawn(plain, self))
                drawn_on = ImageChops.logical_or(drawn_on, changed)
        on_glass = drawn_on.rotate(-90 * rotate, expand=True)
        columns = Image.frombytes("L", (on_glass.width, 1), bytes(on_glass.getprojection()[0]))
        columns = model.upright(columns.point(lambda value: LIT * value, "1").resize(on_glass.size))
        seen = model.upright(self.simulator.image)
        seen = ImageChops.invert(seen) if model.negative else seen
        model.draw(lambda picture: Image.composite(seen, picture, columns))

    # Repaints and faults

    @rule(sequel=sequels)
    def check(self, sequel):
        assert self.device.check()
        self._go_on(sequel or "wait")

    def _go_on(self, sequel):
        """Follow a call with something that uses what the driver has noted of it."""
        if sequel:
            self._compare()
        if sequel == "repaint":
            self.device.repaint()
        elif sequel == "wait":
            self._wait()
        elif sequel == "power cut":
            self._cut_power_at_rest()

    @rule(
        fault=st.sampled_from(["lose_byte", "lose_byte", "power_cycle"]),
        after=st.integers(0, 12) | st.integers(0, 400),
        call=any_calls,
    )
    def fault_during_call(self, fault, after, call):
        self._flush()
        self._compare()
        simulator, strikes_at = self.simulator, len(self.simulator.received) + after + 1
        getattr(simulator, fault)(after)
        self._make(call)
        self.device.flush()
        while len(simulator.received) < strikes_at:
            self.device.repaint()
        self._heal()

    def _cut_power_at_rest(self):
        """If ``check()`` sees the fault, its recovery alone must bring everything back."""
        self._flush()
        self.simulator.power_cycle()
        self.simulator.advance(rig.SETTLING_SECONDS)
        if self.device.check():
            self.device.repaint()
        self._forgive_noise()

    def _heal(self):
        self.totals["faults"] += 1
        self.simulator.advance(rig.SETTLING_SECONDS)
        self.device.check()
        self.device.repaint()
        has_long_commands = self.part in (*rig.GU_PARTS, rig.SIGN)
        if has_long_commands and not (self.device.answers or self._shows_model()):
            # Limit: without replies, nothing tells that noise has started a vast or slow command.
            self.totals["faults that one repaint did not heal"] += 1
            self.simulator.advance(rig.SETTLING_SECONDS)
            self.device.repaint()
        self._forgive_noise()
        self._compare()
        if self.simulator.eeprom_writes != self.eeprom_writes and "-K6" in self.part:
            # Limit: noise can write a K6xx module's EEPROM. The sequence goes on with a new one.
            self.totals["EEPROM written by noise"] += 1
            assert not self.link.get("packets")
            Controls(self.device).close_keeping_picture()
            self._plug_in((self.part, self.link), self.options)

    def _forgive_noise(self):
        # Limit: after a fault the module takes pictures for commands, and may miss some filler.
        self.simulator.undefined.clear()
        self.overruns = self.simulator.overruns

    # What holds after every step

    @invariant()
    def glass_equals_model(self):
        self.totals["steps"] += 1
        self._compare()

    @invariant()
    def module_is_used_as_its_datasheet_says(self):
        simulator = self.simulator
        undefined = set(simulator.undefined)
        if self.part == rig.SIGN:
            # Limit: no source says how a sign plays a stored 60H, which pictures cannot avoid.
            undefined.discard("60H in a macro while hex mode is on")
        assert not undefined, undefined
        assert simulator.overruns == self.overruns, "a byte came early"
        assert simulator.eeprom_writes == self.eeprom_writes, "EEPROM was written unasked"

    def _compare(self):
        assert self._shows_model(), self._difference()

    def _shows_model(self):
        if "background" in self.options:
            self._flush()
            self._flush()
        glass, brightness = self.simulator.image, self.simulator.snapshot().brightness
        models = filter(None, (self.model, self.left_over))
        return any(brightness == model.brightness and model.matches(glass) for model in models)

    def _difference(self):
        glass, brightness = self.simulator.image, self.simulator.brightness
        model = self.model
        seen = glass if model.notice else model.upright(glass)
        expected = model.notice or model.expected(model.pictures[0], min(model.offsets))
        box = ImageChops.logical_xor(seen, expected).getbbox()
        return (
            f"The brightness is {brightness}, and {model.brightness} in the model. The glass "
            f"differs within {box}, from the first of {len(model.pictures)} possible pictures at "
            f"the first of the offsets {sorted(model.offsets)}."
        )
