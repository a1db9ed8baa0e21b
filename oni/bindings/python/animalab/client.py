"""The sending end of a stream. The manual's page on ONI gives the meaning of the commands."""
import argparse
import math
import os
import select
import socket
import sys
import time
from pathlib import Path
from typing import Any, BinaryIO, Sequence

from .codec import frame, pack

Matrix = Sequence[float]
"""16 numbers, column by column."""

END_OF_STREAM = 4294967295
BATCH = 65536


def shift(x: float, y: float, z: float) -> Matrix:
    return (1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1)


def scale(x: float, y: float, z: float) -> Matrix:
    return (x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1)


def turn(axis: int, degrees: float) -> Matrix:
    """About the axis 0, 1 or 2, for x, y or z."""
    matrix, a, b = list(scale(1, 1, 1)), (axis + 1) % 3, (axis + 2) % 3
    matrix[5 * a] = matrix[5 * b] = math.cos(math.radians(degrees))
    matrix[4 * a + b] = math.sin(math.radians(degrees))
    matrix[4 * b + a] = -matrix[4 * a + b]
    return matrix


def _token() -> str:
    if "ANIMA_TOKEN" in os.environ:
        return os.environ["ANIMA_TOKEN"]
    path = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "animalab", "token")
    return path.read_text().strip() if path.exists() else ""


class Client:
    """Use it in a `with` statement, which ends the stream. A lost receiver raises OSError."""

    def __init__(self, host: str = "localhost", port: int = 30000, *, out: str | None = None,
                 name: str = "", rate: float = 0) -> None:
        """`out` is a .oni file, or "-" for standard output. `rate` is in ticks a second."""
        self.rate = rate
        self._socket: socket.socket | None = None
        self._control: int | None = None
        self._path = None if out in (None, "-") else out
        self._heard = b""
        self._greeted = self._paused = self._stopped = False
        self._ticked = time.monotonic()
        self._file: BinaryIO
        token = ""
        if out is None:
            self._socket = socket.create_connection((host, port))
            self._file, self._control = self._socket.makefile("wb"), self._socket.fileno()
            token = _token()
        elif out == "-":
            self._file = os.fdopen(os.dup(1), "wb")
            self._control = None if os.isatty(0) else 0
        else:
            self._file = open(f"{out}.{os.getpid()}.part", "xb")
        self.send("hello", 1, name, token)
        self._file.flush()

    @classmethod
    def from_arguments(cls, rate: float = 0) -> "Client":
        """Goes where a generator's options say: -h, -p or --out. It ignores other options."""
        parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
        parser.add_argument("-h", "--host", default="localhost")
        parser.add_argument("-p", "--port", type=int, default=30000)
        parser.add_argument("--out")
        given = parser.parse_known_args()[0]
        return cls(given.host, given.port, out=given.out, name=Path(sys.argv[0]).name, rate=rate)

    def send(self, command: str, *parameters: Any) -> None:
        """Any command. Sequences become lists, bytes become data, and None is nil."""
        self._file.write(frame(command, *parameters))

    def create(self, name: str, primitive: str, *trafos: Matrix) -> None:
        self.send("create", name, primitive, trafos, (), ())

    def create_many(self, name: str, primitive: str, places: Any, colours: Any = None) -> None:
        """`places` has a row of 3 numbers for each shift, or of 12 for each matrix less its last
        row. `colours` has a row of red, green, blue and alpha, to 255. Both may be NumPy arrays."""
        if colours is not None and len(colours) != len(places):
            raise ValueError(f"{len(colours)} colours for {len(places)} places")
        width = 12 if len(places) and len(places[0]) == 12 else 3
        pieces = {f"{name}.{start // BATCH}" if len(places) > BATCH else name: start
                  for start in range(0, len(places), BATCH)}
        for piece, start in pieces.items():
            self.send("createMany", piece, primitive, "affine" if width == 12 else "shift",
                      pack(places[start:start + BATCH], "f", width),
                      None if colours is None else pack(colours[start:start + BATCH], "B", 4))
        if len(pieces) > 1:
            self.send("createComp", name, pieces)

    def add_mesh(self, name: str, positions: Any, triangles: Any, texture: str = "") -> None:
        self.send("addMesh", name, pack(positions, "f", 3), pack(triangles, "I", 3), None, None,
                  None, texture)

    def modify(self, name: str, *trafos: Matrix) -> None:
        self.send("modify", name, trafos)

    def paint(self, name: str, texture: str) -> None:
        self.send("paint", name, texture)

    def material(self, name: str, colour: Any, made_of: str) -> None:
        """`colour` is red, green, blue and alpha, to 1. `made_of` is like "metal roughness=0.2"."""
        carrier = f"{name}{{{made_of}}}"
        for own, base in (carrier, ""), (name, carrier):
            self.send("createMat", own, base, colour, colour, (.25, .25, .25, 1), (0, 0, 0, 1), 40)

    def destroy(self, name: str) -> None:
        self.send("destroy", name, 0)

    def tick(self) -> bool:
        """Ends a step, keeps to the rate, and sleeps while paused. False once told to stop."""
        self.send("tick", 0)
        self._file.flush()
        while not self._stopped and not self._path:
            wait = self._ticked + 1 / self.rate - time.monotonic() if self.rate else 0
            sources = [] if self._control is None else [self._control]
            if select.select(sources, [], [], None if self._paused else max(wait, 0))[0]:
                self._obey(os.read(sources[0], 65536))
            else:
                break
        self._ticked = time.monotonic()
        return not self._stopped

    def _obey(self, received: bytes) -> None:
        if not received:
            self._control, self._paused = None, False
            self._stopped = self._greeted or self._socket is not None
        self._heard += received
        while len(self._heard) >= (end := 4 + int.from_bytes(self._heard[:4], "big")):
            command, self._heard = self._heard[4:end].split(b"(")[0].strip(), self._heard[end:]
            self._greeted |= command == b"hello"
            self._stopped |= command == b"stop"
            self._paused = {b"pause": True, b"start": False}.get(command, self._paused)
            self.rate *= {b"faster": 2, b"slower": 0.5}.get(command, 1)

    def close(self, complete: bool = True) -> None:
        """An incomplete stream looks broken to its receiver, and leaves no file."""
        with self._file:
            if complete:
                self.send("tick", END_OF_STREAM)
        if self._path and complete:
            os.replace(self._file.name, self._path)
        elif self._path:
            os.remove(self._file.name)
        if self._socket:
            with self._socket:
                self._socket.shutdown(socket.SHUT_WR)
                # To close with control still unread would reset the link, and lose the end.
                while select.select([self._socket], [], [], 10)[0] and self._socket.recv(65536):
                    pass

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, kind: type | None, *_: object) -> None:
        self.close(complete=kind is None)
