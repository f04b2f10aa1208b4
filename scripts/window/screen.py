"""The pixels of the virtual screen. Blender's own screenshot is black there."""

import struct
import zlib
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Pixels: TypeAlias = NDArray[np.uint8]
"""``(height, width, 3)`` of red, green and blue, top row first."""


def grab() -> Pixels:
    """The whole screen, from the X window dump that Xvfb keeps in the working folder."""
    dump = Path("Xvfb_screen0").read_bytes()
    header = struct.unpack_from(">25I", dump)
    header_size, width, height, row_size, colours = (header[i] for i in (0, 4, 5, 12, 19))
    rows = np.frombuffer(dump, np.uint8, height * row_size, offset=header_size + 12 * colours)
    return rows.reshape(height, -1, 4)[:, :width, 2::-1]


def as_png(pixels: Pixels) -> bytes:
    """A PNG file, with whichever of two row filters packs it smaller."""
    height, width, _ = pixels.shape
    from_the_left = np.diff(pixels, axis=1, prepend=np.uint8(0))
    packed = (
        zlib.compress(np.insert(rows.reshape(height, -1), 0, method, axis=1).tobytes(), 9)
        for method, rows in enumerate([pixels, from_the_left])
    )
    header = struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + min(packed, key=len), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
