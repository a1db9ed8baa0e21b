// Lights the layer of samples that the cut has drawn.
uniform sampler2D depths;
uniform sampler2D colours;
uniform sampler2D normals;
uniform vec4 gloss;

in vec2 place;
out vec4 result;

void main() {
  ivec2 at = ivec2(gl_FragCoord.xy);
  vec4 colour = texelFetch(colours, at, 0);
  if (colour.a == 0.0) discard;
  vec3 position = unproject(place, texelFetch(depths, at, 0).r);
  vec3 normal = normalize(texelFetch(normals, at, 0).xyz - 128.0 / 255.0);
  normal = dot(normal, towards_eye(position)) < 0.0 ? -normal : normal;
  vec3 diffuse = to_linear(colour.rgb);
  result = vec4(shade(position, normal, diffuse, diffuse, gloss, vec3(0.0)), 1.0);
  gl_FragDepth = stored_depth(position.z);
}
