"""The same scenes for our path tracer and for Blender's Cycles. Blender runs this file too."""
import itertools
import math
import sys

CELLS = [cell for cell in itertools.product((-1, 0, 1), repeat=3) if cell.count(0) <= 1]
ORANGE, GROUND, SKY = (0.85, 0.42, 0.12), (0.6, 0.6, 0.6), (0.4, 0.47, 0.6)
SUN, SUNLIGHT = (-0.5, 0.75, 0.45), (1, 0.92, 0.8)
SPONGE_CAMERA = (1.4, 1.1, 2.4, 0, -0.05, 0)


def commas(*numbers):
    return ",".join(map(str, numbers))


def sponge(depth):
    """A recording of a Menger sponge that fills the cube from -0.5 to 0.5."""
    import wire
    places = " ".join(f"({wire.matrix([x / 3 for x in cell], 1 / 3)})" for cell in CELLS)
    names = ['"@cube"', *(f'"s{level}"' for level in range(depth))]
    colour = "({} {} {} 1)".format(*(1.055 * c**(1 / 2.4) - 0.055 for c in ORANGE))
    return wire.frames(
        *(f"combPrim ({outer} ({inner * 20}) ({places}))"
          for inner, outer in zip(names, names[1:])),
        f'createMat ("m" "" {colour} {colour} (0 0 0 1) (0 0 0 1) 0)',
        f'create ("a" {names[-1]} () () ())', 'paint ("a" "m")', f"tick ({wire.END})")


def ours(file, camera, size, samples, out):
    return ["anima-render", file, "--camera", commas(*camera), "-W", size[0], "-H", size[1],
            "--samples", samples, "--bounces", 3, "--no-denoise", "--finish", "matt", "--tone",
            "none", f"--sun={commas(*SUN, *SUNLIGHT)}", "--sky", commas(*SKY), "--ground",
            commas(*GROUND), "--out", out]


def theirs(depth_or_file, camera, size, samples, out):
    return ["blender", "-b", "--factory-startup", "--python-exit-code", 1, "-P", __file__, "--",
            depth_or_file, commas(*camera), *size, samples, out]


def render_in_blender(subject, camera, width, height, samples, out):
    import bpy
    import numpy
    from mathutils import Vector

    def upright(x, y, z):
        return Vector((x, -z, y))

    def lambert(material, colour=None):
        """Leaves only the colour of a material."""
        material.use_nodes = True
        nodes, links = material.node_tree.nodes, material.node_tree.links
        old = next(node for node in nodes if node.type == "BSDF_PRINCIPLED")
        new = nodes.new("ShaderNodeBsdfDiffuse")
        new.inputs[0].default_value = (*colour, 1) if colour else old.inputs[0].default_value
        for link in old.inputs[0].links:
            links.new(link.from_socket, new.inputs[0])
        links.new(new.outputs[0], old.outputs[0].links[0].to_socket)
        return material

    def aimed(data, backwards):
        made = bpy.data.objects.new(data.name, data)
        made.rotation_euler = backwards.to_track_quat("Z", "Y").to_euler()
        scene.collection.objects.link(made)
        return made

    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    if subject.isdigit():
        bpy.ops.mesh.primitive_cube_add(size=1)
        cube = bpy.context.object
        cube.data.materials.append(lambert(bpy.data.materials.new("cube"), ORANGE))
        scene.collection.objects.unlink(cube)
        levels = [bpy.data.collections.new("level") for _ in range(int(subject) + 1)]
        levels[0].objects.link(cube)
        for (inner, outer), cell in itertools.product(zip(levels, levels[1:]), CELLS):
            copy = bpy.data.objects.new("copy", None)
            copy.instance_type, copy.instance_collection = "COLLECTION", inner
            copy.location, copy.scale = Vector(cell) / 3, Vector((1, 1, 1)) / 3
            outer.objects.link(copy)
        scene.collection.children.link(levels[-1])
        bottom, reach = -0.5001, 1000
    else:
        numpy.bool = bool  # For the importer of Blender 3.4.
        bpy.ops.import_scene.gltf(filepath=subject)
        for material in bpy.data.materials:
            lambert(material)
        bottom, reach = -0.01, 1e5
    bpy.ops.mesh.primitive_plane_add(size=2 * reach, location=(0, 0, bottom))
    bpy.context.object.data.materials.append(lambert(bpy.data.materials.new("ground"), GROUND))
    sun = aimed(bpy.data.lights.new("sun", "SUN"), upright(*SUN)).data
    sun.color, sun.energy = SUNLIGHT, math.pi
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = SKY
    numbers = [float(word) for word in camera.split(",")]
    eye, target = upright(*numbers[:3]), upright(*numbers[3:])
    scene.camera = aimed(bpy.data.cameras.new("camera"), eye - target)
    scene.camera.location = eye
    lens = scene.camera.data
    lens.sensor_fit, lens.clip_end = "VERTICAL", reach
    lens.angle_y = 2 * math.atan(0.3)
    scene.render.engine, scene.view_settings.view_transform = "CYCLES", "Standard"
    scene.render.resolution_x, scene.render.resolution_y = int(width), int(height)
    scene.cycles.samples, scene.cycles.max_bounces = int(samples), 3
    scene.cycles.use_adaptive_sampling = scene.cycles.use_denoising = False
    scene.render.filepath, scene.render.dither_intensity = out, 0
    bpy.ops.render.render(write_still=True)


if __name__ == "__main__":
    render_in_blender(*sys.argv[sys.argv.index("--") + 1:])
