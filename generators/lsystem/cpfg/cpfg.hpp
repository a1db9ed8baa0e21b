#pragma once

#include "generators/kit/tracing/trace.hpp"

namespace lsystem::cpfg {

/// Whether the files are a model for cpfg, and not a collection of Fractint's. Fails, naming the
/// program, at a model for LPFG or L-Py.
bool is_model(const std::vector<std::string>& files);

/// Shows the model, or with `spell_out` prints its word.
void run(kit::Session& session, bool spell_out, const kit::Question& question = {});

}  // namespace lsystem::cpfg
