#version 330 core
// Begins every shader. View space has x right, y up and z into the screen.

uniform vec2 half_view;    // Half the picture's size at depth 1
uniform float perspective; // 1, or 0 for a parallel view
uniform vec2 depth_range;  // The near and far planes

// The point of view space at a depth, for a place in the picture from 0 to 1.
vec3 unproject(vec2 place, float depth) {
  return vec3((2.0 * place - 1.0) * half_view * mix(1.0, depth, perspective), depth);
}

// From the depth in view space to the value in the depth buffer, and back.
float stored_depth(float depth) {
  float share = (depth - depth_range.x) / (depth_range.y - depth_range.x);
  return perspective > 0.5 ? share * depth_range.y / depth : share;
}

float view_depth(float stored) {
  float range = depth_range.y - depth_range.x;
  return perspective > 0.5 ? depth_range.x * depth_range.y / (depth_range.y - stored * range)
                           : depth_range.x + stored * range;
}

// A polynomial that is within 0.002 of the sRGB curve.
vec3 to_linear(vec3 c) {
  return c * (c * (c * 0.305306011 + 0.682171111) + 0.012522878);
}
