#version 330 core
// Places the vertices of a mesh, or the points of an impostor. The spaces are those of Lens.
layout(location = 0) in vec3 vertex;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_st;
layout(location = 3) in vec4 vertex_colour;
layout(location = 4) in mat4x3 view_from_part;
layout(location = 8) in vec4 scale;
layout(location = 9) in vec4 add;

uniform vec4 lens;         // Focal lengths and middle, in samples
uniform vec2 size;
uniform float perspective; // 1, or 0 for a parallel view
uniform vec2 depth_range;
uniform float vertex_colours;

out vec3 position;
out vec3 normal;
out vec2 st;
out vec4 colour;
flat out float gloss;
flat out vec4 texel; // Of a point: its middle and one of its edges, in samples

void main() {
  position = view_from_part * vec4(vertex, 1.0);
  // Cofactors are right under shears and mirrors, and exist for flattened parts too.
  vec3 extent = abs(view_from_part[0]) + abs(view_from_part[1]) + abs(view_from_part[2]);
  mat3 m = mat3(view_from_part) / (extent.x + extent.y + extent.z);
  normal = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * vertex_normal;
  normal *= inversesqrt(max(dot(normal, normal), 1e-30));
  st = vec2(vertex_st.x, 1.0 - vertex_st.y);
  colour = mix(vec4(1.0), vertex_colour, vertex_colours);
  colour.rgb = colour.rgb * scale.rgb + add.rgb;
  gloss = vertex_colour.a * scale.a + add.a / 255.0;

  float w = mix(1.0, position.z, perspective);
  float share = (position.z - depth_range.x) / (depth_range.y - depth_range.x);
  vec2 on_grid = position.xy * lens.xy + (lens.zw + 0.5) * w;
  gl_Position = vec4(2.0 * on_grid / size - w, 2.0 * share * mix(1.0, depth_range.y, perspective) - w, w);
  float side = length(view_from_part[0]) * lens.y / w;
  texel = vec4(on_grid / w, normalize(view_from_part[0].xy + 1e-20) * side);
  gl_PointSize = max(1.0, 1.6 * side);
}
