// Ambient occlusion from the depth buffer. It looks at pairs of opposite neighbours, whose slopes
// cancel on a plane, at distances from a few pixels to a tenth of the picture, since a fractal has
// hollows of every size. The pattern repeats every 4 pixels, and compose.frag averages it out.
uniform sampler2D depths;
uniform vec2 picture_size;

in vec2 place;
out vec4 result;

const int pairs = 5;

float depth_at(vec2 at) { return texelFetch(depths, ivec2(clamp(at, 0.0, 0.9999) * vec2(textureSize(depths, 0))), 0).r; }

void main() {
  float stored = depth_at(place);
  result = vec4(1.0);
  if (stored >= 1.0) return;
  float depth = view_depth(stored);
  ivec2 cell = ivec2(gl_FragCoord.xy) & 3;
  float phase = float((cell.x * 5 + cell.y * 7 + (cell.y >> 1) * 2) & 15) / 16.0;
  float angle = float(cell.x * 4 + cell.y) * 0.19635;
  vec2 direction = vec2(cos(angle), sin(angle));
  float radius = 0.004 * exp2(phase);
  float shut = 0.0;
  for (int i = 0; i < pairs; ++i) {
    vec2 step = direction * radius * vec2(picture_size.y / picture_size.x, 1.0);
    float reach = radius * 2.0 * half_view.y * mix(1.0, depth, perspective);
    vec2 stored_pair = vec2(depth_at(place + step), depth_at(place - step));
    vec2 rise = (depth - vec2(view_depth(stored_pair.x), view_depth(stored_pair.y))) / reach;
    rise = mix(rise, vec2(-1e3), greaterThanEqual(stored_pair, vec2(1.0)));
    vec2 sines = rise * inversesqrt(1.0 + rise * rise);
    // What stands far in front casts no shade here.
    shut += clamp(sines.x + sines.y - 0.04, 0.0, 1.3) * clamp(1.5 - max(rise.x, rise.y) / 8.0, 0.0, 1.0);
    direction = mat2(-0.7374, 0.6755, -0.6755, -0.7374) * direction;
    radius *= 2.0;
  }
  result = vec4(1.0 - shut / float(pairs) * 0.75);
}
