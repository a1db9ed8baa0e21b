layout(location = 0) in vec3 vertex;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_st;
layout(location = 3) in vec4 vertex_colour;
layout(location = 4) in mat4x3 view_from_part;
layout(location = 8) in vec4 part_colour;

uniform float painted; // 1 hides the vertex colours

out vec3 position;
out vec3 normal;
out vec2 st;
out vec4 colour;

void main() {
  position = view_from_part * vec4(vertex, 1.0);
  // Cofactors are right under shears and mirrors, and exist for flattened parts too.
  vec3 size = abs(view_from_part[0]) + abs(view_from_part[1]) + abs(view_from_part[2]);
  mat3 m = mat3(view_from_part) / (size.x + size.y + size.z);
  normal = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * vertex_normal;
  normal *= inversesqrt(max(dot(normal, normal), 1e-30));
  st = vec2(vertex_st.x, 1.0 - vertex_st.y);
  colour = part_colour * mix(vertex_colour, vec4(1.0), painted);
  colour.rgb = to_linear(colour.rgb);

  float w = mix(1.0, position.z, perspective);
  float share = (position.z - depth_range.x) / (depth_range.y - depth_range.x);
  gl_Position = vec4(position.xy / half_view, 2.0 * share * mix(1.0, depth_range.y, perspective) - w, w);
}
