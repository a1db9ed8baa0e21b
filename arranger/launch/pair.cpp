#include "arranger/launch/pair.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include "arranger/launch/remote_process.hpp"
#include "base/atomic_file.hpp"
#include "base/messages.hpp"
#include "base/text.hpp"
#include "oni/token.hpp"

namespace arranger {

namespace {

std::string fetch_token(const Values& general, const std::string& host) {
  constexpr std::string_view mark = "anima token: ";
  std::string token;
  const std::string failure = run_script(general, host,
#include "pair.sh.inc"
                                         , [&](const std::string& line) {
                                           if (!line.starts_with(mark)) return base::tell(line);
                                           token = line.substr(mark.size());
                                         });
  if (failure.empty() && !token.empty() && token.find(' ') == token.npos) return token;
  throw std::runtime_error(fmt::format("cannot get the token of {}: {}", host,
                                       failure.empty() ? "it is not one word" : "ssh " + failure));
}

}  // namespace

void pair_with(const Values& general, const std::string& host) {
  namespace fs = std::filesystem;
  const std::string token = fetch_token(general, host);
  const fs::path path = oni::token_file();
  fs::create_directories(path.parent_path());
  if (fs::exists(path) && base::trim(grammars::read_bytes(path)) != token) {
    fs::path kept = path.string() + ".old";
    for (int number = 2; fs::exists(kept); ++number)
      kept = fmt::format("{}.old{}", path.string(), number);
    fs::rename(path, kept);
    fmt::print("The token that was here is now in {}.\n", kept.string());
  }
  // The new file would take the mode of one that is there.
  if (fs::exists(path)) fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  const mode_t mask = ::umask(077);
  base::AtomicFile file(path);
  file.write(token + '\n');
  file.commit();
  ::umask(mask);
  fmt::print("Paired with {}: its token is in {}.\n", host, path.string());
  if (oni::find_token() != token) base::tell("warning: ANIMA_TOKEN is set, and is used instead");
}

}  // namespace arranger
