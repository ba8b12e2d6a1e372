"""Lays out the wiring diagrams with schemdraw. draw_wiring.py says what is in them."""

import re
import textwrap
from itertools import pairwise

import schemdraw
from schemdraw import elements, segments

# A diagram brings its own background, so that it reads the same on a light and on a dark page.
PAPER, BOX, INK = "#ffffff", "#eef1f4", "#1a1a1a"
SUPPLY, LOW_SUPPLY, SIGNAL = "#c01c28", "#a85400", "#1a5fb4"
WIDTH, HEADING, ROW, CELL = 14.4, 0.8, 0.6, 0.55


class Sheet:
    """A drawing whose y runs downwards."""

    def __init__(self):
        schemdraw.svgconfig.text = "text"  # Otherwise letters may become a font's outlines.
        self.drawing = schemdraw.Drawing(canvas="svg", show=False)
        self.drawing.config(font="Arial, Helvetica, sans-serif", color=INK, lw=1.6, margin=0)

    def text(self, x, y, words, align="center", size=12):
        label = elements.Element().at((x, -y)).theta(0)
        label.segments.append(
            segments.SegmentText((0, 0), words, align=(align, "center"), fontsize=size)
        )
        self.drawing.add(label)

    def heading(self, words):
        self.text(0.3, -HEADING / 2 + 0.1, words, "left", size=16)

    def box(self, left, top, right, bottom, *titles, fill=BOX, color=INK):
        rectangle = elements.Rect((left, -bottom), (right, -top)).at((0, 0)).theta(0)
        self.drawing.add(rectangle.fill(fill).color(color))
        for line, title in enumerate(titles):
            self.text((left + right) / 2, top + 0.35 + 0.4 * line, title, size=11 if line else 12)

    def wire(self, *points, color=INK, dashed=False, arrow=None):
        for (x0, y0), (x1, y1) in pairwise(points):
            line = elements.Line(arrow=arrow).at((x0, -y0)).to((x1, -y1))
            self.drawing.add(line.color(color).linestyle("--" if dashed else "-"))

    def dot(self, x, y, color=INK, hollow=False):
        self.drawing.add(elements.Dot(open=hollow).at((x, -y)).color(color))

    def pin(self, x, y, name, number, side):
        """Its number is in a cell where the wire ends. ``side`` is 1 on a box's right edge."""
        if number:
            self.box(x - CELL * side, y - 0.23, x, y + 0.23, fill=PAPER)
            self.text(x - CELL / 2 * side, y, str(number))
            x -= CELL * side
        self.text(x - 0.12 * side, y, name, "right" if side > 0 else "left")

    def svg(self, top, notes):
        # Short enough for a reader whose sans-serif font is wider than Arial.
        lines = [line for note in notes for line in textwrap.wrap(note, 88)]
        for number, line in enumerate(lines):
            self.text(0.3, top + 0.4 * number, line, "left", size=11)
        self.box(0, -HEADING, WIDTH, top + 0.4 * len(lines), fill=PAPER, color=PAPER)
        self.drawing.elements.insert(0, self.drawing.elements.pop())  # Behind all the rest.
        text = self.drawing.get_imagedata("svg").decode()
        # A point is larger than a pixel, and would make the diagram wider than the page.
        text = re.sub(r'(width|height)="([\d.]+)pt"', _in_pixels, text, count=2)
        return re.sub(r"\d+\.\d{3,}", lambda match: f"{float(match[0]):.2f}", text)


def _in_pixels(match):
    return f'{match[1]}="{round(float(match[2]) * 1.35)}"'


def draw_link(diagram):
    """The host, a level shifter if there is one, the module and its supply, from left to right."""
    sheet, module, shifted = Sheet(), diagram.module, "3.3 V" in diagram.host.pins
    host_right, module_left, module_right = 3.8, 8.5, 12.0
    shifter_left, shifter_right = 4.7, 7.0
    top, supply_y = 0.7, 2.45
    sheet.heading(f"Wiring for the {module.titles[0]}")
    rows = [supply_y + ROW * (1 + row) for row in range(len(diagram.wires))]
    joined = [rows[-1] + ROW * (1 + row) for row in range(len(diagram.joined))]
    ground_y = [*rows, *joined][-1] + ROW
    bottom = ground_y + 0.45

    def across(y, **style):
        if shifted:
            sheet.wire((host_right, y), (shifter_left, y), **style)
        sheet.wire((shifter_right if shifted else host_right, y), (module_left, y), **style)

    def ends(y, host_pin, module_pin):
        if host_pin:
            sheet.pin(host_right, y, host_pin, diagram.host.pins[host_pin], 1)
        sheet.pin(module_left, y, module_pin, module.pins[module_pin], -1)

    def through_shifter(y, low, high):
        if shifted:
            sheet.pin(shifter_left, y, low, None, -1)
            sheet.pin(shifter_right, y, high, None, 1)

    sheet.box(0.3, top, host_right, bottom, *diagram.host.titles)
    sheet.box(module_left, top, module_right, bottom, *module.titles)
    if shifted:
        sheet.box(shifter_left, top, shifter_right, bottom, "Level shifter", "3.3 V to 5 V")
    for channel, (y, wire) in enumerate(zip(rows, diagram.wires, strict=True), 1):
        ends(y, wire.host, wire.module)
        through_shifter(y, f"LV{channel}", f"HV{channel}")
        across(y, color=SIGNAL, dashed=wire.optional, arrow="<-" if wire.to_host else "->")
    if joined:
        for y, signal in zip(joined, diagram.joined, strict=True):
            ends(y, None, signal)
        first, second = joined
        corners = (7.9, first), (7.9, second)
        sheet.wire((module_left, first), *corners, (module_left, second), color=SIGNAL)

    # The supply's two wires pass above and below the module, so that no wire crosses another.
    middle, branch = (top + bottom) / 2, 7.6
    sheet.box(12.3, middle - 1, 14.1, middle + 1)
    for offset, words in (-0.72, f"+{diagram.volts:g} V"), (0.72, "0 V"):
        sheet.text(13.2, middle + offset, words)
    sheet.text(13.2, middle - 0.2, "Own supply", size=10)
    sheet.text(13.2, middle + 0.2, f"≥ {diagram.amperes:g} A", size=10)
    ends(supply_y, "3.3 V" if shifted else None, "VCC")
    over = (13.2, middle - 1), (13.2, 0.3), (branch, 0.3), (branch, supply_y)
    sheet.wire(*over, (module_left, supply_y), color=SUPPLY)
    if shifted:
        through_shifter(supply_y, "LV", "HV")
        sheet.wire((host_right, supply_y), (shifter_left, supply_y), color=LOW_SUPPLY)
        sheet.wire((shifter_right, supply_y), (branch, supply_y), color=SUPPLY)
        sheet.dot(branch, supply_y, SUPPLY)
    ends(ground_y, "GND", "GND")
    through_shifter(ground_y, "GND", "GND")
    across(ground_y)
    sheet.wire((13.2, middle + 1), (13.2, bottom + 0.4), (branch, bottom + 0.4), (branch, ground_y))
    sheet.dot(branch, ground_y)
    sheet.text(branch - 0.15, bottom + 0.35, "common ground", "right", size=11)

    notes_top = bottom + 1
    if diagram.shows_pin_one:
        _draw_board(sheet, notes_top - 0.2, max(module.pins.values()))
        notes_top += 2.1
    return sheet.svg(notes_top, diagram.notes)


def _draw_board(sheet, top, holes):
    """A module from the front, with a row of holes below its glass and pin 1 at the left."""
    sheet.box(0.3, top, 6.3, top + 1.8)
    sheet.box(0.8, top + 0.2, 5.8, top + 1.1, "glass", fill=PAPER)
    for hole in range(holes):
        sheet.dot(1.6 + 0.3 * hole, top + 1.45, hollow=hole > 0)
    sheet.text(1.35, top + 1.45, "1", "right")
    sheet.text(1.55 + 0.3 * holes, top + 1.45, str(holes), "left")
    sheet.text(6.6, top + 0.9, "The serial port's pin 1, seen from the front", "left")


def draw_keypad(keypad):
    """Each key joins its row to its column. Wires that cross without a dot do not touch."""
    sheet, module, edge = Sheet(), keypad.module, 3.9
    sheet.heading(f"A keypad on the {module.titles[0]}")
    rows = [1.9 + 1.15 * row for row in range(4)]
    columns = [6.6 + 2.3 * column for column in range(4)]
    returns = [rows[-1] + 1.25 + ROW * column for column in range(4)]
    enable, ground = returns[-1] + ROW, returns[-1] + 2 * ROW
    sheet.box(0.3, 0.3, edge, ground + 0.45, *module.titles)
    signals = *keypad.rows, *keypad.columns, "ENABLE", "GND"
    for y, signal in zip((*rows, *returns, enable, ground), signals, strict=True):
        sheet.pin(edge, y, signal, module.pins[signal], 1)
    sheet.wire((edge, enable), (4.6, enable), (4.6, ground), (edge, ground))
    names = iter(keypad.names)
    for y in rows:
        sheet.wire((edge, y), (columns[-1] - 1.5, y), color=SIGNAL)
        for x in columns:
            sheet.wire((x - 1.5, y), (x - 1.5, y + 0.7), color=SIGNAL)
            button = elements.Button().at((x - 1.5, -y - 0.7)).to((x, -y - 0.7))
            sheet.drawing.add(button)
            sheet.text(x - 0.2, y + 0.3, next(names))
            sheet.dot(x - 1.5, y, SIGNAL)
            sheet.dot(x, y + 0.7, LOW_SUPPLY)
    for x, y in zip(columns, returns, strict=True):
        sheet.wire((x, rows[0] + 0.7), (x, y), (edge, y), color=LOW_SUPPLY)
    return sheet.svg(ground + 0.9, keypad.notes)
