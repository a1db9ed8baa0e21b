// Turns the scene, seen from below, into a shadow: wide and faint under all of it, and tight
// and dark where it comes close to the ground.
uniform sampler2D colours;
uniform sampler2D depths;
uniform float ground_depth;

in vec2 place;
out vec4 result;

const int taps = 48;

void main() {
  vec2 direction = vec2(1.0, 0.0);
  float shade = 0.0;
  for (int i = 0; i < taps; ++i) {
    vec2 offset = direction * pow((float(i) + 0.5) / float(taps), 0.7);
    vec2 near = place + offset * 0.025;
    float height = (view_depth(textureLod(depths, near, 0.0).r) - ground_depth) / half_view.y;
    shade += 0.55 * textureLod(colours, place + offset * 0.13, 3.0).a +
             0.45 * textureLod(colours, near, 1.0).a * clamp(1.0 - height * 8.0, 0.0, 1.0);
    direction = mat2(-0.7374, 0.6755, -0.6755, -0.7374) * direction;
  }
  result = vec4(shade / float(taps));
}
