#version 330 core
// Writes the three values that a Layer has for a sample.
uniform sampler2D image;
uniform float textured;
uniform float least_alpha;
uniform float perspective;
uniform float points;

in vec3 position;
in vec3 normal;
in vec2 st;
in vec4 colour;
flat in float gloss;
flat in vec4 texel;

layout(location = 0) out float depth;
layout(location = 1) out vec4 packed_colour;
layout(location = 2) out vec4 packed_normal;

void main() {
  // Both sides of a surface are lit: the normal is turned to the side that is seen.
  vec3 face = cross(normalize(dFdy(position)), normalize(dFdx(position)));
  vec3 n = dot(normal, normal) > 1e-6 ? normal : face;
  vec3 sight = perspective > 0.5 ? position : vec3(0.0, 0.0, 1.0);
  if (points > 0.5 ? dot(n, sight) > 0.0 : dot(n, face) < 0.0) n = -n;
  vec4 seen = colour * (textured > 0.5 ? texture(image, st) : vec4(1.0));
  if (seen.a <= least_alpha) discard;
  // A point is cut to a little more than its texel, or it would fill the shape's holes.
  vec2 off = abs(mat2(texel.z, -texel.w, texel.w, texel.z) * (gl_FragCoord.xy - texel.xy));
  if (points > 0.5 && max(off.x, off.y) > 0.54 * dot(texel.zw, texel.zw)) discard;
  depth = position.z;
  packed_colour = vec4(seen.rgb, gloss);
  packed_normal = vec4((normalize(n) * 511.0 + 512.0) / 1023.0, 0.0);
}
