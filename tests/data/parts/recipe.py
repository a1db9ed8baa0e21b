"""Follows the recipe of docs/vehicle.md inside Blender: blender -b -P recipe.py."""
import bpy
import numpy

if "bool" not in vars(numpy):
    numpy.bool = bool  # Blender 3.4's glTF add-on asks for it.

BLUE = (0.01161, 0.08438, 0.34191, 1)  # The linear form of #1c529e.


def is_front_foot(vertex):
    return vertex.co.y < 0 and vertex.co.z < 0


def make_part():
    """A unit cube whose key `long` pulls its front out by 1, with the anchors wheel and hook."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.object.empty_add(location=(0, 2, 3))
    bpy.context.object.name = "hook"
    bpy.ops.mesh.primitive_cube_add(size=1)
    part = bpy.context.object
    part.shape_key_add(name="Basis")
    key = part.shape_key_add(name="long")
    key.value = 0
    for point in key.data:
        point.co.y -= point.co.y < 0
    return part.data


def add_material(mesh, alpha):
    material = bpy.data.materials.new("paint")
    material.use_nodes, material.blend_method = True, "OPAQUE" if alpha == 1 else "BLEND"
    shader = material.node_tree.nodes["Principled BSDF"]
    shader.inputs["Base Color"].default_value = BLUE
    shader.inputs["Alpha"].default_value = alpha
    mesh.materials.append(material)


def add_corner_colours(mesh, name, colour_of):
    layer = mesh.color_attributes.new(name, "BYTE_COLOR", "CORNER")
    for loop in mesh.loops:
        layer.data[loop.index].color = colour_of(mesh.vertices[loop.vertex_index])


def export_gltf(mesh, name):
    marks = mesh.attributes.new("_wheel", "FLOAT", "POINT")
    for vertex in mesh.vertices:
        marks.data[vertex.index].value = is_front_foot(vertex)
    options = bpy.ops.export_scene.gltf.get_rna_type().properties
    colours = {"export_vertex_color": "ACTIVE"} if "export_vertex_color" in options else {}
    bpy.ops.export_scene.gltf(filepath=name + ".glb", export_attributes=True, **colours)


def export_collada(mesh, name):
    add_corner_colours(mesh, "wheel", lambda vertex: (*[is_front_foot(vertex)] * 3, 1))
    bpy.ops.wm.collada_export(filepath=name + ".dae", include_shapekeys=True)


PAINTS = {"material": lambda mesh: add_material(mesh, 1),
          "glass": lambda mesh: add_material(mesh, 0.4),
          "attribute": lambda mesh: add_corner_colours(mesh, "Col", lambda vertex: BLUE)}
for export in [export_gltf] + [export_collada] * bool(getattr(bpy.app.build_options, "collada", 0)):
    for name, paint in PAINTS.items():
        mesh = make_part()
        paint(mesh)
        export(mesh, name)
