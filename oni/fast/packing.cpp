#include "oni/fast/packing.hpp"

#include <fmt/core.h>

#include "oni/fast/steps.hpp"
#include "oni/frames.hpp"

namespace oni::packing {
namespace {

constexpr const char* packed_layout = "steps";
/// A smaller batch would save less than its tables take to set up.
constexpr std::size_t least_worth_packing = 1024;

std::string framed(std::string_view text) {
  std::string frame(frame_header_size, '\0');
  for (std::size_t i = 0; i < frame_header_size; ++i) frame[i] = char(text.size() >> (24 - 8 * i));
  return frame += text;
}

bool is_batch(std::string_view text) {
  return text.starts_with(CreateMany::wire_name) || text.starts_with(CombMany::wire_name);
}

template <class Change>
void change_batch(Command& command, Change change) {
  if (auto* placed = std::get_if<CreateMany>(&command)) change(*placed);
  if (auto* defined = std::get_if<CombMany>(&command)) change(*defined);
}

/// What is wrong with a message is left for its receiver to say.
std::optional<Command> packed(std::string_view text) {
  if (text.size() < least_worth_packing || !is_batch(text)) return std::nullopt;
  Command command;
  try {
    command = decode(text);
  } catch (const BadMessage&) {
    return std::nullopt;
  }
  bool smaller = false;
  change_batch(command, [&](auto& batch) {
    if (batch.layout != "affine") return;
    const auto data = steps::pack({batch.data, batch.colours});
    smaller = data && data->size() < batch.data.size();
    if (smaller) batch = {batch.name, batch.primitive, packed_layout, *data};
  });
  return smaller ? std::optional(std::move(command)) : std::nullopt;
}

void unpack(Command& command) {
  change_batch(command, [](auto& batch) {
    if (batch.layout != packed_layout) return;
    try {
      const steps::Members members = steps::unpack(batch.data);
      batch = {batch.name, batch.primitive, "affine", members.matrices, members.colours};
    } catch (const BadMessage& error) {
      throw BadMessage(fmt::format("{} '{:.200}': {}", batch.wire_name, batch.name, error.what()));
    }
  });
}

}  // namespace

bool add_offer(std::string& frames) {
  const std::size_t size = first_frame_size(frames);
  if (size > frames.size()) return false;
  const std::string_view text = std::string_view(frames).substr(0, size).substr(frame_header_size);
  if (!text.starts_with("hello (")) return false;
  frames.replace(0, size, framed(std::string(text) += offer));
  return true;
}

std::string answer_frame() { return framed(answer); }

void pack(std::string& frames) {
  const std::string_view all = frames;
  std::string result;
  std::size_t copied = 0;
  for (std::size_t at = 0, size = 0; at < all.size(); at += size) {
    size = first_frame_size(all.substr(at));
    if (size > all.size() - at) break;
    const auto command = packed(all.substr(at, size).substr(frame_header_size));
    if (!command) continue;
    result += all.substr(copied, at - copied);
    append_frame(result, *command);
    copied = at + size;
  }
  if (copied > 0) frames = std::move(result += all.substr(copied));
}

Arrival read(std::string_view frame, bool invited) {
  using Kind = Arrival::Kind;
  if (invited && frame == answer) return {Kind::answer};
  try {
    Arrival arrival{Kind::message, decode(frame)};
    if (invited) unpack(arrival.command);
    if (is<Hello>(arrival.command) && frame.ends_with(offer)) arrival.kind = Kind::hello_with_offer;
    return arrival;
  } catch (const BadMessage& error) {
    return {Kind::fault, Report{error.what()}};
  }
}

bool is_plain_bulk(std::string_view frame) {
  if (frame.size() < 16 << 10) return false;
  if (!is_batch(frame))
    return frame.starts_with(AddMesh::wire_name) || frame.starts_with(CreateTex::wire_name);
  return frame.substr(0, 1024).find(R"("steps" <)") == frame.npos;
}

}  // namespace oni::packing
