"""Lies beside each test program, which draws and looks at the glass with it."""

from luma.core.render import canvas


def simulator():
    from luma_noritake.hosting.installation import install

    vfd = install().devices_in_use()[0]
    vfd.flush()
    return vfd._serial_interface


def glass():
    """The lit box and the brightness, once all has been sent."""
    return simulator().image.getbbox(), simulator().brightness


def box(device, corners=(0, 0, 3, 1), fill="white"):
    with canvas(device) as draw:
        draw.rectangle(corners, fill=fill)
