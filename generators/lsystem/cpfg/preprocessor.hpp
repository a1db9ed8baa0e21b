#pragma once

#include <map>

#include "grammars/source.hpp"

/// The models of cpfg, the plant modeller of L-studio and vlab.
namespace lsystem::cpfg {

/// Is shown each `#define` of a plain number, and returns the number to use.
using Tuner = std::function<double(const std::string& name, double value)>;

/// As C's preprocessor, except that lines with an unknown directive stay. Returns the text in
/// pieces, each named after its file and with its lines where they were. `macros` are defined
/// beforehand. Fails if includes or macros nest too deeply, or grow too large.
std::vector<grammars::Source> preprocess(const std::filesystem::path& path,
                                         const std::map<std::string, std::string>& macros = {},
                                         const Tuner& tuner = nullptr);

}  // namespace lsystem::cpfg
