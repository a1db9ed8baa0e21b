// Compiled with and without TEXTURED.
uniform sampler2D image;
uniform float alpha_test;
uniform vec4 own_ambient; // Used as far as its fourth value says
uniform vec4 gloss;
uniform vec3 emissive;

in vec3 position;
in vec3 normal;
in vec2 st;
in vec4 colour;

out vec4 result;

void main() {
  // Both sides of a surface are lit: the normal is turned to the side that is seen.
  vec3 face = cross(normalize(dFdy(position)), normalize(dFdx(position)));
  vec3 n = dot(normal, normal) > 1e-6 ? normal : face;
  n = normalize(dot(n, face) < 0.0 ? -n : n);
  vec4 texel = vec4(1.0);
#ifdef TEXTURED
  texel = texture(image, st);
  if (texel.a <= alpha_test * 0.2) discard;
  texel.a = max(texel.a, alpha_test);
#endif
  vec3 ambient = mix(colour.rgb, own_ambient.rgb, own_ambient.a) * texel.rgb;
  result = vec4(shade(position, n, ambient, colour.rgb * texel.rgb, gloss, emissive), 1.0) * colour.a * texel.a;
}
