#include "arranger/operators/wishes.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "scene/stream/stream.hpp"

namespace arranger {

namespace {

std::string key_of_wish(const std::string& wish) { return wish.substr(0, wish.find('=')); }

bool has_wish(const oni::Names& wishes, const std::string& key) {
  return std::ranges::count(wishes, key, key_of_wish) > 0;
}

bool is_light(std::span<const double> numbers) {
  return numbers.size() == 3 && std::ranges::min(numbers) >= 0;
}

std::vector<double> numbers_or_none(const std::string& text) {
  return base::to_numbers(text).value_or(std::vector<double>());
}

std::string fault_in_sun(const std::string& text) {
  const std::vector<double> v = numbers_or_none(text);
  const bool fits = (v.size() == 3 || (v.size() == 6 && is_light(std::span(v).last(3)))) &&
                    !scene::Vec3(v.data()).isZero(0);
  return fits || base::lower(text) == "none"
             ? ""
             : "expected a direction X,Y,Z, with a colour R,G,B after it or without, or none";
}

std::string fault_in_sky(const std::string& text) {
  return is_light(numbers_or_none(text)) || grammars::extension_of(text) == ".hdr"
             ? ""
             : "expected a colour R,G,B of numbers from 0, or a .hdr file";
}

std::string fault_in_ground(const std::string& text) {
  return is_light(numbers_or_none(text)) || base::lower(text) == "none"
             ? ""
             : "expected a colour R,G,B of numbers from 0, or none";
}

}  // namespace

void withdraw_camera(oni::Command& command) {
  auto* view = std::get_if<oni::View>(&command);
  if (view == nullptr) return;
  for (std::string& wish : view->wishes) {
    const std::string key = key_of_wish(wish);
    if (key == "camera" || key == "up" || key == "fov") wish = key + '=';
  }
}

std::vector<Key> look_keys() {
  using Type = Key::Type;
  std::vector<Key> keys = {
      {.name = "Look",
       .type = Type::choice,
       .help = "Wishes for a whole lighting; the next six keys change parts of it",
       .choices = {"studio", "daylight", "sunset", "night"}},
      {.name = "Sun",
       .help =
           "The direction to the sun as X,Y,Z, with its linear colour R,G,B if you like; or none",
       .check = fault_in_sun},
      {.name = "Sky",
       .help = "Even light from all round, as linear R,G,B; or a panorama in a .hdr file",
       .check = fault_in_sky},
      {.name = "Ground",
       .help = "The linear R,G,B of an endless plane under the scene; or none",
       .check = fault_in_ground},
      {.name = "Finish",
       .type = Type::choice,
       .help = "Replaces every material but for its colour",
       .choices = {"matt", "plastic", "metal", "glass"}},
      {.name = "Tone",
       .type = Type::choice,
       .help = "Whether bright light is cut off at white, or eased into it",
       .choices = {"none", "filmic"}},
      {"Exposure", Type::number, "", "In stops: 1 doubles the light", -20, 20},
      {"Haze", Type::number, "", "How far one can see, before all fades into the horizon", 0, 1e15},
      {.name = "Render",
       .type = Type::choice,
       .help = "The live picture, or path tracing",
       .choices = {"live", "path"}},
      {"Samples", Type::integer, "", "Paths for each pixel of a traced picture", 1, 1e6},
      {"Seconds", Type::number, "", "The most time for a traced picture", 0.001, 1e6},
      {"Bounces", Type::integer, "", "How often traced light is reflected on its way", 0, 1000},
      {"Denoise", Type::flag, "", "Whether a traced picture is smoothed"},
      {"Aperture", Type::number, "", "The f-number, for depth of field; 0 is sharp", 0, 1000}};
  for (Key& key : keys) key.live = true;
  return keys;
}

oni::Names look_wishes(const Values& values, const std::filesystem::path& folder) {
  oni::Names wishes;
  for (const Key& key : look_keys()) {
    std::string value = values.text(key.name);
    if (value.empty()) continue;
    if (const auto numbers = base::to_numbers(value)) {
      value = fmt::format("{}", fmt::join(*numbers, ","));
    } else {
      value = key.name == "Sky" ? (folder / value).lexically_normal().string() : base::lower(value);
    }
    wishes.push_back(base::lower(key.name) + '=' + value);
  }
  return wishes;
}

void ViewMerger::set_own_wishes(const oni::Names& wishes) {
  own_ = wishes;
  outdated_ = true;
}

void ViewMerger::pass(Message message, const Sink& sink) {
  const auto scope = [&] { return message.scope != nullptr ? *message.scope : ""; };
  if (const auto* view = std::get_if<oni::View>(&message.command)) {
    scene::merge_view(by_scope_[scope()], *view);
    outdated_ = true;
    return flush(sink);
  }
  // A generator that starts over mostly wishes the same again, so the change waits for its tick.
  const auto* clear = std::get_if<oni::Clear>(&message.command);
  if (clear != nullptr && clear->prefix.empty() && by_scope_.erase(scope()) > 0) outdated_ = true;
  if (oni::is<oni::Tick, oni::Rest>(message.command)) flush(sink);
  unfold(std::move(message), sink);
}

oni::View ViewMerger::merged() const {
  oni::View all{.wishes = own_};
  // The parts of a generator's lighting would spoil a whole one that the worksheet asks for.
  std::vector<Key> overruled = has_wish(own_, "look") ? look_keys() : std::vector<Key>();
  overruled.erase(std::ranges::find(overruled, "Haze", &Key::name), overruled.end());
  for (const auto& [scope, view] : by_scope_) {
    if (!all.background) all.background = view.background;
    if (!all.towards_eye) all.towards_eye = view.towards_eye;
    for (const std::string& wish : view.wishes) {
      const std::string key = key_of_wish(wish);
      if (wish != key + '=' && !has_wish(all.wishes, key) && find_key(overruled, key) == nullptr)
        all.wishes.push_back(wish);
    }
  }
  // A look comes first, since the other wishes change parts of it.
  std::ranges::sort(all.wishes, {}, [](const std::string& wish) {
    return std::pair(!wish.starts_with("look="), wish);
  });
  return all;
}

void ViewMerger::flush(const Sink& sink) {
  if (!std::exchange(outdated_, false)) return;
  const oni::View old = std::exchange(sent_, merged());
  // In two messages, since receivers that know no wishes skip the whole of one that has some.
  if (sent_.background != old.background || sent_.towards_eye != old.towards_eye)
    sink(oni::View{sent_.background, sent_.towards_eye});
  if (sent_.wishes == old.wishes) return;
  oni::Names wishes = sent_.wishes;
  for (const std::string& wish : old.wishes) {
    if (!has_wish(sent_.wishes, key_of_wish(wish))) wishes.push_back(key_of_wish(wish) + '=');
  }
  sink(oni::View{.wishes = std::move(wishes)});
}

}  // namespace arranger
