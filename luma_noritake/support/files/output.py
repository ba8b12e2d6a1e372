"""Explains why standard output could not be written."""

import errno

from luma_noritake.errors import Error

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def no_room_error(error: OSError) -> Error:
    return Error(f"Cannot write the output: {error.strerror}. Make room, or send it elsewhere.")
