"""ONI and its scene, written from docs/oni.md alone, as a second opinion on the C++."""
import base64
import re
import struct
import zlib

import numpy as np

END = 4294967295
TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|<[^>]*>|[()]|[^\s()]+')


def frames(*texts):
    return b"".join(struct.pack(">I", len(text.encode())) + text.encode() for text in texts)


def matrix(shift=(0, 0, 0), scale=1):
    return "({0} 0 0 0 0 {0} 0 0 0 0 {0} 0 {1} {2} {3} 1)".format(scale, *shift)


def cube(name, shift=(0, 0, 0), scale=1):
    return f'create ("{name}" "@cube" ({matrix(shift, scale)}) () ())'


def data(numbers, kind="<f4"):
    return "<" + base64.b64encode(np.array(numbers, kind).tobytes()).decode() + ">"


def parse(text):
    stack = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        elif token[0] == '"':
            stack[-1].append(re.sub(r"\\(.)", lambda m: m[1].replace("n", "\n"), token[1:-1]))
        elif token[0] == "<":
            stack[-1].append(base64.b64decode(token[1:-1]))
        elif len(stack) == 1:
            stack[-1].append(token)
        else:
            stack[-1].append(None if token == "nil" else float(token))
    return tuple(stack[0])


def read_message(stream):
    """The next message of a binary file or pipe as (name, parameters), or None at its end."""
    header = stream.read(4)
    return parse(stream.read(struct.unpack(">I", header)[0]).decode()) if header else None


def messages(path):
    with open(path, "rb") as stream:
        return list(iter(lambda: read_message(stream), None))


def texts(path):
    """The frames of a file, unparsed."""
    with open(path, "rb") as stream:
        return [stream.read(struct.unpack(">I", header)[0]).decode()
                for header in iter(lambda: stream.read(4), b"")]


def product(trafos):
    result = np.eye(4)
    for numbers in trafos:
        result = result @ np.array(numbers).reshape(4, 4).T
    return result


def members(primitive, layout, packed, colours):
    rows = np.frombuffer(packed, "<f4").reshape(-1, 3 if layout == "shift" else 12)
    for i, row in enumerate(rows):
        place = np.eye(4)
        place[:3, 4 - len(row) // 3:] = row.reshape(-1, 3).T
        yield primitive, place, [("#" + colours[4 * i:4 * i + 4].hex(), 1)] if colours else []


def rgba(name):
    return np.array(list(bytes.fromhex((name + "ff")[1:9]))) / 255


class Part:
    """`coats` are (paint, amount), from the outside in. A paint is "#rrggbb" or a material."""

    def __init__(self, shape, place, coats):
        self.shape, self.matrix, self.centre = shape, place, place[:3, 3]
        self.coats = coats
        covering = next((paint for paint, amount in coats if amount == 1), "")
        self.paint = (covering if isinstance(covering, str) else covering["name"])[:7]

    def look(self):
        """Its colour, its texture's bytes, and its vertex colours if they show."""
        mesh = {} if isinstance(self.shape, str) else self.shape
        colours = mesh.get("colours")
        own = mesh.get("paint") or ("#cca366" if colours is None else "#ffffff")
        keep, add = 1, 0
        for paint, amount in [*self.coats, (own, None)]:
            colour = rgba(paint) if isinstance(paint, str) else paint["colour"]
            if amount in (1, None):
                image = b"" if isinstance(paint, str) else paint["image"]
                shown = amount is None and colours is not None
                return keep * colour + add, image, colours.tobytes() if shown else b""
            keep, add = keep * (1 - amount), add + keep * amount * colour

    def row(self):
        """Numbers that differ by more than 1e-4 if the parts can be told apart."""
        colour, image, colours = self.look()
        if isinstance(self.shape, str):
            form = [zlib.crc32(self.shape.encode()) % 1000, 0, 0, 0]
        else:
            positions = self.shape["positions"].astype(float)
            form = [-len(positions), *positions.std(0) + positions.mean(0)]
        # A colour is rounded to bytes at every level, so 3 in 255 are let pass.
        return [*self.matrix[:3].ravel(), *form, *colour * 255 / 3e4,
                zlib.crc32(image + colours) % 1000]

    def points(self):
        return self.shape["positions"] @ self.matrix[:3, :3].T + self.centre


class Scene:
    """A primitive is a built-in name, a mesh as a dict, or a list of (primitive, matrix, coats)."""

    def __init__(self, stream=()):
        self.primitives, self.entities, self.compounds, self.ticks = {}, {}, {}, 0
        self.materials = {}
        for name, parameters in stream:
            getattr(self, "on_" + name, lambda *_: None)(*parameters)

    def find(self, name):
        return name if name[:1] in ("", "@") else self.primitives[name]

    def material(self, name):
        if name[:1] in ("", "#"):
            return name
        return self.materials.get(name, {"name": name, "colour": np.ones(4), "image": b""})

    def coats(self, coat):
        name, amount = (coat, 1) if isinstance(coat, str) else coat
        return [(self.material(name), amount)] if name else []

    def on_createTex(self, name, height, width, pixels, channels):
        channels = int(channels)
        image = np.full((int(height * width), 4), 255, "u1")
        image[:, :channels] = np.frombuffer(pixels, "u1").reshape(-1, channels)
        self.materials[name] = {"name": name, "colour": np.ones(4), "image": image.tobytes()}

    def on_createMat(self, name, texture, ambient, diffuse, *_):
        image = self.materials.get(texture, {"image": b""})["image"]
        self.materials[name] = {"name": name, "colour": np.array(diffuse), "image": image}

    def on_addMesh(self, name, positions, indices, normals, coordinates, colours, texture):
        self.primitives[name] = {"positions": np.frombuffer(positions, "<f4").reshape(-1, 3),
                                 "triangles": np.frombuffer(indices, "<u4").reshape(-1, 3),
                                 "paint": self.material(texture),
                                 "colours": colours and np.frombuffer(colours, "u1").reshape(-1, 4)}

    def on_addPrim(self, name, polygons, textures):
        self.primitives[name] = {"polygons": polygons, "paint": self.material([*textures, ""][0]),
                                 "positions": np.array([p[:3] for one in polygons for p in one])}

    def on_combPrim(self, name, primitives, trafos, coats=None):
        coats = map(self.coats, coats or [""] * len(trafos))
        self.primitives[name] = list(zip(map(self.find, primitives), map(product, trafos), coats))

    def on_combMany(self, name, primitive, *rest):
        self.primitives[name] = list(members(self.find(primitive), *rest))

    def on_create(self, name, primitive, trafos, nonterminals, places):
        self.entities[name] = {"primitive": self.find(primitive), "matrix": product(trafos),
                               "coats": [], "sites": list(zip(nonterminals, map(product, places)))}

    def on_createMany(self, name, primitive, *rest):
        self.on_create(name, "", [], [], [])
        self.entities[name]["primitive"] = list(members(self.find(primitive), *rest))

    def on_createComp(self, name, names):
        self.compounds[name] = names

    def reached(self, name):
        return [self.entities[one] for one in self.compounds.get(name, [name])]

    def on_modify(self, name, trafos):
        for entity in self.reached(name):
            entity["matrix"] = product(trafos) @ entity["matrix"]

    def on_paint(self, name, paint):
        for entity in self.reached(name):
            entity["coats"] = self.coats(paint)

    def on_set(self, name, primitive, trafos, *_):
        if primitive is not None:
            self.entities[name]["primitive"] = self.find(primitive)
        if trafos is not None:
            self.entities[name]["matrix"] = product(trafos)

    def on_destroy(self, name, _):
        for one in self.compounds.pop(name, [name]):
            del self.entities[one]

    def on_clear(self, prefix=""):
        self.entities = {k: v for k, v in self.entities.items() if not k.startswith(prefix)}

    def on_tick(self, kind):
        self.ticks += kind != END

    def parts(self, prefix=""):
        found = []
        todo = [(e["primitive"], e["matrix"], e["coats"])
                for name, e in self.entities.items() if name.startswith(prefix)]
        while todo:
            primitive, place, coats = todo.pop()
            if isinstance(primitive, list):
                todo += [(inner, place @ step, coats + more) for inner, step, more in primitive]
            elif primitive:
                found.append(Part(primitive, place, coats))
        return found[::-1]

    def sites(self):
        return [(name, entity["matrix"] @ place) for entity in self.entities.values()
                for name, place in entity["sites"]]

    def centres(self, prefix=""):
        return sorted(tuple(np.round(part.centre, 4) + 0) for part in self.parts(prefix))


def same_rows(first, second, tolerance=1e-4):
    """Whether two lists of number rows are equal but for order and rounding."""
    first, second = np.array(first, float), np.array(second, float)
    if first.shape != second.shape:
        return False
    direction = np.random.default_rng(1).uniform(1, 2, first.shape[1])
    second = second[np.argsort(second @ direction)]
    keys, taken = second @ direction, np.zeros(len(second), bool)
    for row in first:
        low, high = np.searchsorted(keys, row @ direction + np.array([-1, 1]) * tolerance * 32)
        near = np.flatnonzero((abs(second[low:high] - row).max(1) < tolerance) & ~taken[low:high])
        if len(near) == 0:
            return False
        taken[low + near[0]] = True
    return True


def same_scene(first, second):
    """Whether they have the same shapes in the same places, colours and textures."""
    return same_rows(*([part.row() for part in one.parts()] for one in (first, second)))
