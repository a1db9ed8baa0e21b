"""Small scenes for the path tracer, and what geometry says of them."""
import numpy as np

import wire
from lab import pixels, write

SIZE = (64, 48)
FRONT = (0, 0, 3, 0, 0, 0)


def linear(srgb):
    share = np.asarray(srgb) / 255
    return np.where(share <= 0.04045, share / 12.92, ((share + 0.055) / 1.055)**2.4)


def material(name, grey=1, emissive=0):
    """Without a highlight, unless its name gives it a substance."""
    def colour(light):
        return "({0} {0} {0} 1)".format(light and 1.055 * light**(1 / 2.4) - 0.055)
    return f'createMat ("{name}" "" {colour(grey) * 2} (0 0 0 1) {colour(emissive)} 0)'


def thing(name, primitive, paint, shift=(0, 0, 0), scale=1):
    return [f'create ("{name}" "{primitive}" ({wire.matrix(shift, scale)}) () ())',
            f'paint ("{name}" "{paint}")']


def recording(*texts, name="scene.oni"):
    return write(name, wire.frames(*texts, f"tick ({wire.END})"))


def traced(lab, file, *options, camera=FRONT, size=SIZE, samples=64):
    """In linear light. There is no light but what the options give."""
    result = lab.run("anima", "render", file, "--camera=" + ",".join(map(str, camera)), "-W",
                     size[0], "-H", size[1], "--samples", samples, "--no-denoise", "--tone", "none",
                     "--sun", "none", "--sky", "0,0,0", *options, "--out", "traced.png")
    assert result.stderr == ""
    return linear(pixels("traced.png"))


def sight_lines(camera, size=SIZE):
    """The eye, and a unit vector for each pixel."""
    eye, target = np.array(camera[:3], float), np.array(camera[3:], float)
    ahead = (target - eye) / np.linalg.norm(target - eye)
    right = np.cross(ahead, (0, 1, 0))
    right /= np.linalg.norm(right)
    x, y = np.meshgrid(*((np.arange(side) + 0.5 - side / 2) * 0.6 / size[1] for side in size))
    lines = ahead + x[..., None] * right - y[..., None] * np.cross(right, ahead)
    return eye, lines / np.linalg.norm(lines, axis=2, keepdims=True)


def on_plane(camera, height, size=SIZE):
    eye, lines = sight_lines(camera, size)
    return eye + lines * ((height - eye[1]) / lines[..., 1:2])


def blocks(picture, side=8):
    rows, columns = picture.shape[0] // side, picture.shape[1] // side
    whole = picture[:rows * side, :columns * side]
    return whole.reshape(rows, side, columns, side, -1).mean((1, 3))
