// Puts the picture together: background, ground shadow, and the scene with its occlusion.
// Compiled with and without OCCLUSION.
uniform sampler2D colours;
uniform sampler2D occlusion;
uniform sampler2D shadow;
uniform vec2 picture_size;
uniform vec4 sky;     // Linear, multiplied by alpha
uniform vec4 ground;
uniform mat4x3 shadow_from_view; // x and z run from 0 to 1 over the shadow, and y is 0 on it
uniform float shadow_strength;

in vec2 place;
out vec4 result;

float shade_on_ground() {
  vec3 from = shadow_from_view * vec4(unproject(place, 0.0), 1.0);
  vec3 along = shadow_from_view * vec4(unproject(place, 1.0), 1.0) - from;
  vec2 at = from.xz - along.xz * (from.y / min(along.y, -1e-20));
  vec2 edge = clamp(min(at, 1.0 - at) * 20.0, 0.0, 1.0);
  bool seen = along.y < 0.0 && (from.y > 0.0 || perspective < 0.5);
  return seen ? textureLod(shadow, at, 0.0).r * edge.x * edge.y * shadow_strength : 0.0;
}

// The sRGB curve, to within half a step of 8 bits.
vec3 to_srgb(vec3 c) {
  vec3 a = sqrt(c);
  vec3 b = sqrt(a);
  vec3 curve = 0.662002687 * a + 0.684122060 * b - 0.323583601 * sqrt(b) - 0.0225411470 * c;
  return mix(curve, 12.92 * c, lessThan(c, vec3(0.0031308)));
}

void main() {
  vec4 scene = textureLod(colours, place, 0.0);
#ifdef OCCLUSION
  vec2 d = 1.0 / picture_size;
  vec2 at = place + 0.5 * d;
  float open = (textureLod(occlusion, at + d, 0.0).r + textureLod(occlusion, at - d, 0.0).r +
                textureLod(occlusion, at + vec2(d.x, -d.y), 0.0).r +
                textureLod(occlusion, at + vec2(-d.x, d.y), 0.0).r) / 4.0;
  scene.rgb *= open * open;
#endif
  vec4 behind = mix(mix(ground, sky, place.y), vec4(0.0, 0.0, 0.0, 1.0), shade_on_ground());
  vec4 colour = scene + behind * (1.0 - scene.a);
  result = vec4(to_srgb(min(colour.rgb / max(colour.a, 1e-6), 1.0)), colour.a);
}
