#pragma once

#include "oni/commands.hpp"
#include "render/camera.hpp"

/// What makes a scene's first picture whole and plain to see. Floors, walls and other backdrops
/// have no say in it. Each function looks at a bounded number of parts, whatever the graph.
namespace render {

/// The camera that the view wishes for, or else one that is filled by the scene's subject.
Camera frame_scene(const scene::Primitive& root, const oni::View& view, double aspect,
                   bool parallel);

/// Keeps the camera's direction, and comes as close as shows all of the subject.
Camera frame_subject(const scene::Primitive& root, Camera camera, double aspect);

/// Encloses the scene but for its backdrops.
Box subject_box(const scene::Primitive& root);

/// The direction to the sun, given one that suits the usual view. It goes round with a first camera
/// that has to look from elsewhere, so that the side which is seen is lit.
Vec3 suitable_sun(const scene::Primitive& root, const oni::View& view, const Vec3& usual);

/// Nothing if the subject stands out against a light background, or else a darker one. Pass the
/// last answer for a scene that grows: it then stays until it is clearly wrong.
std::optional<scene::Rgba> suitable_background(const scene::Primitive& root,
                                               std::optional<scene::Rgba> shown = {});

}  // namespace render
