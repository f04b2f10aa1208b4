"""The knots that an uncompressed .blend stores with its curves.

A .blend is a list of blocks, each with a code, the address that it had in memory and the number of
its struct. The last one, DNA1, gives the layout of every struct, so no version is assumed here.
"""

import re
import struct
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import CurveError

# By a file's first bytes: their full length, a block's header, and where that has the code, the
# size, the address and the struct. Blender 5.0 brought the second.
_DIALECTS = {
    b"BLENDER-v": (12, struct.Struct("<4siQii"), (0, 1, 2, 3)),
    b"BLENDER17-01v": (17, struct.Struct("<4siQqq"), (0, 3, 2, 1)),
}
_POINTER = struct.Struct("<Q")


class _Block(NamedTuple):
    code: bytes
    address: int
    struct: int
    body: memoryview


def stored_knots(data: bytes) -> dict[str, list[Floats | None]]:
    """For each curve by name, the knots of each of its splines; None where it has none."""
    blocks = list(_blocks(data))
    layouts = _Layouts(bytes(next(block.body for block in blocks if block.code == b"DNA1")))
    name_at, knots_at = layouts.offset(b"ID", b"name"), layouts.offset(b"Nurb", b"*knotsu")
    spline_struct = layouts.number(b"Nurb")
    curves: dict[str, list[Floats | None]] = {}
    for owner, parts in _with_their_data(blocks):
        if owner.code == b"CU\0\0":
            name = bytes(owner.body[name_at + 2 :]).partition(b"\0")[0]
            arrays = {part.address: part.body for part in parts}
            splines = (part.body for part in parts if part.struct == spline_struct)
            found = (arrays.get(_POINTER.unpack_from(each, knots_at)[0]) for each in splines)
            curves[name.decode(errors="surrogateescape")] = [
                None if body is None else np.frombuffer(body, "<f4").astype(np.float64)
                for body in found
            ]
    return curves


def _blocks(data: bytes) -> Iterator[_Block]:
    dialect = next((each for start, each in _DIALECTS.items() if data.startswith(start)), None)
    if dialect is None:
        raise CurveError("this Blender stores its knots in an unknown way. Update Curvewright")
    at, header, places = dialect
    view = memoryview(data)
    while at + header.size <= len(data):
        fields = header.unpack_from(data, at)
        code, size, address, number = (fields[place] for place in places)
        at += header.size + size
        yield _Block(code, address, number, view[at - size : at])


def _with_their_data(blocks: list[_Block]) -> Iterator[tuple[_Block, list[_Block]]]:
    """Each block that is no DATA, with the DATA blocks after it, which are its own."""
    owners = [number for number, block in enumerate(blocks) if block.code != b"DATA"]
    for number, following in zip(owners, [*owners[1:], len(blocks)], strict=True):
        yield blocks[number], blocks[number + 1 : following]


class _Layouts:
    """The DNA1 block: field names, type names, type sizes, then each struct's fields."""

    def __init__(self, body: bytes) -> None:
        self._names, at = _strings(body, len(b"SDNA"))
        self._types, at = _strings(body, at)
        self._sizes = struct.unpack_from(f"<{len(self._types)}H", body, at + len(b"TLEN"))
        at = _aligned(at + len(b"TLEN") + 2 * len(self._types)) + len(b"STRC")
        (count,) = struct.unpack_from("<i", body, at)
        words = memoryview(body)[at + 4 :].cast("H")
        self._fields: dict[bytes, memoryview] = {}
        for _ in range(count):
            end = 2 + 2 * words[1]
            self._fields[self._types[words[0]]], words = words[2:end], words[end:]

    def number(self, name: bytes) -> int:
        return list(self._fields).index(name)

    def offset(self, name: bytes, field: bytes) -> int:
        fields, offset = self._fields[name], 0
        for kind, label in zip(fields[::2], (self._names[i] for i in fields[1::2]), strict=True):
            if label.partition(b"[")[0] == field:
                return offset
            size = _POINTER.size if b"*" in label else self._sizes[kind]
            offset += size * prod(map(int, re.findall(rb"\[(\d+)]", label)))
        raise CurveError("this Blender stores its curves in an unknown way. Update Curvewright")


def _strings(body: bytes, at: int) -> tuple[list[bytes], int]:
    """A tag, a count and as many strings; and where the next section starts."""
    (count,) = struct.unpack_from("<i", body, at + 4)
    *strings, rest = body[at + 8 :].split(b"\0", count)
    return strings, _aligned(len(body) - len(rest))


def _aligned(at: int) -> int:
    return (at + 3) // 4 * 4
