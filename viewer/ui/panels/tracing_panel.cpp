#include "viewer/ui/panels/tracing_panel.hpp"

#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {

void draw_tracing_panel(render::TraceChoices& choices, const render::TraceChoices& now) {
  using render::TraceChoices;
  if (!ImGui::CollapsingHeader("Path tracing", now.is_on() ? ImGuiTreeNodeFlags_DefaultOpen : 0))
    return;
  if (bool on = now.is_on(); checkbox("Trace paths", on, "Refine the picture whenever it rests"))
    choices.wanted = on;
  if (double samples = now.most_samples();
      number_field("Samples", samples, 1, TraceChoices::limit_of_samples, "Paths for each pixel"))
    choices.samples = int(samples);
  if (double seconds = now.seconds.value_or(0);
      number_field("Time limit", seconds, 0, 1e6, "In seconds; 0 is none"))
    choices.seconds = seconds > 0 ? std::optional(seconds) : std::nullopt;
  if (double bounces = now.bounces.value_or(TraceChoices::usual_bounces);
      number_field("Bounces", bounces, 0, 1000, "How often light is reflected on its way"))
    choices.bounces = int(bounces);
  if (double stop = now.aperture.value_or(0);
      number_field("Aperture", stop, 0, 1000, "The f-number: small ones blur more, and 0 nothing"))
    choices.aperture = float(stop);
  if (bool on = now.denoise.value_or(true); checkbox("Denoise", on, "Smooth the grain away"))
    choices.denoise = on;
}

}  // namespace viewer
