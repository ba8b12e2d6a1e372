"""Takes the place of RPi.GPIO on a Pi, and prints what would reach a pin."""

BOARD, BCM, OUT, IN, PUD_UP = 10, 11, 0, 1, 22
mode = None


def setmode(new):
    global mode
    mode = new


def getmode():
    return mode


def setup(pin, *more, **settings):
    print("real setup", pin)


def output(pin, level):
    print("real output", pin)


def cleanup(*pins):
    pass
