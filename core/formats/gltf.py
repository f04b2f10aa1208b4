"""The finishing of a glTF file that Blender's exporter has made from stand-in cameras."""

import base64
import json
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

_HEADER = struct.Struct("<4sII")  # magic, version, length
_CHUNK = struct.Struct("<I4s")  # length, kind


def finish_gltf(glb: bytes, names: Mapping[str, str], fps: float, binary: bool) -> bytes:
    """A .glb with one frame a second, as a .glb or a whole .gltf at `fps` with the true names."""
    start = _HEADER.size + _CHUNK.size
    end = start + _CHUNK.unpack_from(glb, _HEADER.size)[0]
    document, data = json.loads(glb[start:end]), bytearray(glb[end + _CHUNK.size :])
    for kind in ("scenes", "nodes", "cameras", "animations"):
        for item in document.get(kind, ()):
            item["name"] = names.get(item["name"], item["name"])
    _retime(document, data, fps)
    if not binary:
        for buffer in document.get("buffers", ()):
            buffer["uri"] = (
                f"data:application/octet-stream;base64,{base64.b64encode(data).decode()}"
            )
        return json.dumps(document, indent=2).encode()
    text = json.dumps(document, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    body = _CHUNK.pack(len(text), b"JSON") + text
    if data:
        body += _CHUNK.pack(len(data), b"BIN\0") + data
    return _HEADER.pack(b"glTF", 2, _HEADER.size + len(body)) + body


def _retime(document: dict[str, Any], data: bytearray, fps: float) -> None:
    samplers = (each for clip in document.get("animations", ()) for each in clip["samplers"])
    for index in {sampler["input"] for sampler in samplers}:
        accessor = document["accessors"][index]
        view = document["bufferViews"][accessor["bufferView"]]
        offset = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        times = np.frombuffer(data, "<f4", accessor["count"], offset)
        times[:] = times.astype(np.float64) / fps
        accessor["min"], accessor["max"] = [float(times[0])], [float(times[-1])]
