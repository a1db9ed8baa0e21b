#include "base/messages.hpp"

#include <fmt/core.h>
#include <malloc.h>

#include <cerrno>

namespace base {

void tell(const std::string& text) {
  const std::string line = text.ends_with('^')
                               ? text + '\n'
                               : fmt::format("{}: {}\n", program_invocation_short_name, text);
  std::fputs(line.c_str(), stderr);
}

int run_program(int argc, char** argv,
                const std::function<int(const std::vector<std::string>&)>& body) {
  // Messages of up to a megabyte come and go all the time. By default each would be mapped anew.
  ::mallopt(M_MMAP_THRESHOLD, 2 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 8 << 20);
  try {
    const int status = body({argv + 1, argv + argc});
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return status;
    tell("error: cannot write to standard output");
  } catch (const UsageError& error) {
    tell(fmt::format("error: {}\nTry '{} --help'.", error.what(), program_invocation_short_name));
    return 2;
  } catch (const LocatedError& error) {
    tell(error.what());
  } catch (const std::bad_alloc&) {
    tell("error: out of memory");
  } catch (const std::exception& error) {
    tell(fmt::format("error: {}", error.what()));
  }
  return 1;
}

}  // namespace base
