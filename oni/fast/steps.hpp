#pragma once

#include "oni/base64.hpp"
#include "oni/values.hpp"

/// The layout "steps": an affine batch in fewer bytes, with every bit kept.
///
/// A derivation takes the same few steps from one part to the next, again and again. So a member
/// names a step that was taken before, and says only by how much its own numbers miss what that
/// step predicts.
namespace oni::steps {

using base64::Path;

struct Members {
  Data matrices;
  std::optional<Data> colours;
  bool operator==(const Members&) const = default;
};

/// Nothing if the data is not that of a batch.
std::optional<Data> pack(const Members& members, Path path = Path::fastest);

/// Throws BadMessage.
Members unpack(const Data& packed, Path path = Path::fastest);

}  // namespace oni::steps
