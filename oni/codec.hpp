#pragma once

#include "oni/commands.hpp"

/// Commands to text and back. Nothing here knows where the bytes travel.
namespace oni {

inline constexpr std::size_t max_frame_size = std::size_t{128} << 20;
inline constexpr std::size_t frame_header_size = 4;

/// Appends the command as one frame. Throws BadMessage, and leaves `out` as it was, if a number
/// is not finite or the frame would be too long.
void append_frame(std::string& out, const Command& command);

/// The command's text, without a frame header.
std::string to_text(const Command& command);

/// Reads the body of a frame. Throws BadMessage, which names the byte and what was expected.
Command decode(std::string_view text);

/// About how many bytes of memory the command holds: its cost in a queue.
std::size_t weight(const Command& command);

}  // namespace oni
