"""Writes a part with shape keys and anchors as a GLB file."""
from __future__ import annotations

import json
import struct
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Sequence

Point = tuple[float, float, float]
Colour = tuple[int, int, int]
Keys = Mapping[str, float]


@dataclass
class Shape:
    """Convex faces and named points, for one setting of the keys."""

    faces: list[tuple[Sequence[Point], Colour]] = field(default_factory=list)
    anchors: dict[str, Point] = field(default_factory=dict)

    def points(self) -> list[Point]:
        return [point for face, _ in self.faces for point in face] + list(self.anchors.values())


class Buffer:
    """The binary chunk, with an accessor for each array in it."""

    def __init__(self) -> None:
        self.data = b""
        self.views: list[dict[str, int]] = []
        self.accessors: list[dict[str, Any]] = []

    def add(self, rows: Sequence[Sequence[float]], code: str = "f") -> int:
        numbers = [round(number, 5) + 0 for row in rows for number in row]
        packed = struct.pack(f"<{len(numbers)}{code}", *numbers)
        self.views.append({"buffer": 0, "byteOffset": len(self.data), "byteLength": len(packed),
                           "target": 34962 if code == "f" else 34963})
        self.data += packed + bytes(-len(packed) % 4)
        stored = struct.unpack(f"<{len(numbers)}{code}", packed)
        columns = [stored[i::len(rows[0])] for i in range(len(rows[0]))]
        self.accessors.append({
            "bufferView": len(self.views) - 1, "count": len(rows),
            "componentType": 5126 if code == "f" else 5123,
            "type": "VEC3" if len(columns) == 3 else "SCALAR",
            "min": [min(column) for column in columns], "max": [max(column) for column in columns]})
        return len(self.accessors) - 1


def linear(channel: int) -> float:
    value = channel / 255
    return value / 12.92 if value <= 0.04045 else float(((value + 0.055) / 1.055) ** 2.4)


def encode(part: Callable[[Keys], Shape], keys: Sequence[str]) -> bytes:
    """The part must be an affine function of the keys, with the same faces for all values."""
    rest = dict.fromkeys(keys, 0.0)
    base = part(rest)
    points = base.points()
    colours = [[linear(channel) for channel in colour] for face, colour in base.faces for _ in face]
    buffer = Buffer()
    attributes = {"POSITION": buffer.add(points),
                  "COLOR_0": buffer.add(colours + [[0.0] * 3] * len(base.anchors))}
    for number, name in enumerate(base.anchors, len(colours)):
        marks = [[float(i == number)] for i in range(len(points))]
        attributes["_" + name.upper()] = buffer.add(marks)
    indices: list[list[float]] = []
    first = 0
    for face, _ in base.faces:
        indices += [[first + corner] for i in range(2, len(face)) for corner in (0, i - 1, i)]
        first += len(face)
    targets = {}
    for key in keys:
        moved = part({**rest, key: 1.0}).points()
        if moved != points:
            offsets = [[b - a for a, b in zip(old, new)] for old, new in zip(points, moved)]
            targets[key] = {"POSITION": buffer.add(offsets)}
    primitive: dict[str, Any] = {"attributes": attributes, "indices": buffer.add(indices, "H")}
    if targets:
        primitive["targets"] = list(targets.values())
    text = json.dumps({
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [primitive], "extras": {"targetNames": list(targets)}}],
        "accessors": buffer.accessors, "bufferViews": buffer.views,
        "buffers": [{"byteLength": len(buffer.data)}]}, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(buffer.data), b"BIN\0") + buffer.data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
