"""Python values as ONI text."""
import base64
import itertools
import math
import numbers
import struct
from typing import Any


def text_of(value: Any) -> str:
    if value is None:
        return "nil"
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
    if isinstance(value, (bytes, bytearray)):
        return "<" + base64.b64encode(value).decode() + ">"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        if not math.isfinite(value):
            raise ValueError(f"ONI has no number {value}")
        return repr(float(value))
    return "(" + " ".join(map(text_of, value)) + ")"


def frame(command: str, *parameters: Any) -> bytes:
    body = f"{command} {text_of(parameters)}".encode()
    if len(body) > 128 << 20:
        raise ValueError(f"this {command} is larger than 128 MiB; send it in pieces")
    return struct.pack(">I", len(body)) + body


def pack(rows: Any, code: str, width: int) -> bytes:
    """Rows of `width` numbers, as a NumPy array or as sequences. `code` is that of `struct`."""
    if hasattr(rows, "astype"):
        if rows.ndim != 2 or rows.shape[1] != width:
            raise ValueError(f"expected an array of shape (N, {width}), not {rows.shape}")
        return bytes(rows.astype("<" + code).tobytes())
    if any(len(row) != width for row in rows):
        raise ValueError(f"expected {width} numbers in each row")
    return struct.pack(f"<{len(rows) * width}{code}", *itertools.chain.from_iterable(rows))
