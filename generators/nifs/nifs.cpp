#include "generators/nifs/nifs.hpp"

#include "generators/nifs/fractint.hpp"
#include "generators/nifs/reader.hpp"

namespace nifs {

void run(kit::Session& session, const std::string& format, const kit::Question& question) {
  auto path = session.file({".def", ".ifs"});
  const auto source = grammars::Source::load(path);
  const bool fractint = grammars::extension_of(path) == ".ifs";
  if (!format.empty() && session.options.out.empty())
    session.options.out = path.replace_extension(format);
  if (fractint) return show_fractint(source, session, question);
  if (const auto networks = read_definitions(source, session)) show(*networks, session, question);
}

}  // namespace nifs
