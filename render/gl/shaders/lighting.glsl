// The light on a surface, shared by parts and splats. The lamps travel with the camera.

uniform vec3 world_up;
uniform vec3 ambient_light;
uniform vec3 lamp_light;
uniform vec4 fog;       // Its colour, and its density or 0
uniform vec2 fog_range; // In view space

const vec3 to_key = normalize(vec3(-0.48, 0.72, -0.62));
const vec3 to_fill = normalize(vec3(0.75, -0.05, -0.55));

vec3 towards_eye(vec3 position) {
  return perspective > 0.5 ? -normalize(position) : vec3(0.0, 0.0, -1.0);
}

// `gloss` is the specular colour and its exponent.
vec3 shade(vec3 position, vec3 normal, vec3 ambient, vec3 diffuse, vec4 gloss, vec3 emissive) {
  float key = max(dot(normal, to_key), 0.0);
  vec3 direct = key * vec3(0.80, 0.77, 0.71) + max(dot(normal, to_fill), 0.0) * vec3(0.17, 0.19, 0.23);
  vec3 sky = ambient_light * (0.8 + 0.2 * dot(normal, world_up));
  float highlight = max(dot(normal, normalize(to_key + towards_eye(position))), 0.0);
  // Schlick's stand-in for a power.
  highlight /= gloss.w - gloss.w * highlight + highlight;
  vec3 colour = ambient * sky + lamp_light * (diffuse * direct + gloss.rgb * highlight * min(4.0 * key, 1.0)) + emissive;
  if (fog.w > 0.0) {
    float clear = clamp((fog_range.y - position.z) / (fog_range.y - fog_range.x), 0.0, 1.0);
    colour = mix(fog.rgb, colour, clear > 0.0 ? pow(clear, fog.w) : 0.0);
  }
  return colour;
}
