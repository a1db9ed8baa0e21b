#pragma once

#include "oni/codec.hpp"

/// How two links agree to pack batches, and the frames that they then send. No program sees any of
/// it: docs/oni.md, "Between hosts".
namespace oni::packing {

/// At the end of a `hello`, where it is blank space to a peer that does not know it.
inline constexpr std::string_view offer = "\t\t";
/// The frame that accepts an offer.
inline constexpr std::string_view answer = "packs (1)";

/// Puts the offer into the first of these whole frames, if that is a `hello`.
bool add_offer(std::string& frames);
std::string answer_frame();

/// Replaces the affine batches among these whole frames by packed ones, where those are smaller.
void pack(std::string& frames);

/// What a frame brings.
struct Arrival {
  enum class Kind { message, hello_with_offer, answer, fault };
  Kind kind = Kind::message;
  /// Of a fault, a Report of it.
  Command command;
};

/// `invited` is whether this end has offered or answered, and so takes packed batches.
Arrival read(std::string_view frame, bool invited);

/// Whether reading the frame is little more than copying it.
bool is_plain_bulk(std::string_view frame);

}  // namespace oni::packing
