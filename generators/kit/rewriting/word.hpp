#pragma once

#include "generators/kit/rewriting/packed_word.hpp"
#include "generators/kit/rewriting/system.hpp"
#include "generators/kit/session.hpp"

/// Derivations that have to be spelled out, module by module.
namespace kit::rewriting {

/// The most modules in a word that must be held whole.
inline constexpr std::size_t max_word_length = 10'000'000;

using WholeWord = PackedWord<double, Module::max_parameters>;

/// The word after all steps, built one whole word after the other. Throws std::runtime_error,
/// naming the depth that fits, as soon as a word would be too long.
WholeWord derive_whole_word(const System& system, int depth, Session& session);
/// The same, unpacked.
Word derive_word(const System& system, int depth, Session& session);

inline Module unpacked(const WholeWord::Module& packed) {
  Module module{packed.symbol, packed.count};
  if (packed.count > 0) module.values[0] = packed.values[0];
  if (packed.count > 1) module.values[1] = packed.values[1];
  for (std::size_t i = 2; i < packed.count; ++i) module.values[i] = packed.values[i];
  return module;
}

inline WholeWord packed(const Word& modules) {
  WholeWord word;
  for (const Module& module : modules)
    word.push_back({module.symbol, module.count, module.values.data()});
  return word;
}

/// The expected number of modules that `counts` picks out at the given depth, without deriving:
/// exact for deterministic systems, unless very many different parameters occur.
Count predict(const System& system, int depth, const std::function<bool(Symbol)>& counts);

/// Throws std::runtime_error, naming the depth that fits, if spelling the derivation out would
/// give more than the session's limit of parts. Returns the expected number.
Count check_size(const System& system, int depth, const std::function<bool(Symbol)>& draws,
                 const Session& session);

/// Throws std::runtime_error: the depth would give `size`, which is over `limit`.
[[noreturn]] void refuse_depth(int depth, const std::string& size, const std::string& limit,
                               int fits);

/// Whether the modules are soon so many, and so nearly all different, that sharing cannot help.
bool outgrows_sharing(const System& system, int depth);

/// The module as it would be written.
std::string to_text(const Module& module);
/// The same, for a system whose symbols may have names.
std::string spell(const Module& module, const System& system);

}  // namespace kit::rewriting
