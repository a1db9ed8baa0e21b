"""Run by Blender: imports FILE, prints what arrived as JSON, and with PICTURE renders it from the
front under an even white sky, in a square that just holds it. FRAME in the environment picks
a moment of an animation."""
import json
import os
import sys
import time

import bpy
import numpy as np
from mathutils import Vector

np.bool = bool  # Blender 3.4's glTF importer predates its removal.
name, *picture = sys.argv[sys.argv.index("--") + 1:]
bpy.ops.wm.read_factory_settings(use_empty=True)
start = time.process_time()
(bpy.ops.wm.obj_import if name.endswith(".obj") else bpy.ops.import_scene.gltf)(filepath=name)
bpy.context.view_layer.update()
seconds = time.process_time() - start
scene = bpy.context.scene
scene.frame_set(int(os.environ.get("FRAME", 0)))
camera = {name: [way.x, way.z, -way.y] for one in scene.objects if one.type == "CAMERA"
          for name, way in [("eye", one.matrix_world.col[3]), ("sight", -one.matrix_world.col[2])]}
objects = [one for one in scene.objects if one.type == "MESH"]
corners = np.array([one.matrix_world @ Vector(c) for one in objects for c in one.bound_box])
low, high = corners.min(0), corners.max(0)
print("RESULT", json.dumps(camera | {
    "seconds": seconds, "objects": len(objects), "names": sorted(o.name for o in objects)[:100],
    "faces": sum(len(one.data.polygons) for one in objects),
    "vertices": sum(len(one.data.vertices) for one in objects),
    "coloured": any(one.data.color_attributes for one in objects),
    "bounds": [[low[0], low[2], -high[1]], [high[0], high[2], -low[1]]]}))

if picture:
    bpy.ops.object.camera_add(location=(low + high) / 2 - [0, max(high - low), 0],
                              rotation=(np.pi / 2, 0, 0))
    scene.camera = bpy.context.object
    scene.camera.data.type = "ORTHO"
    scene.camera.data.ortho_scale = max((high - low)[[0, 2]])
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = (1, 1, 1)
    scene.render.engine = "CYCLES"
    scene.cycles.samples = 16
    scene.cycles.use_denoising = False
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x = scene.render.resolution_y = 160
    scene.render.filepath = picture[0]
    bpy.ops.render.render(write_still=True)
