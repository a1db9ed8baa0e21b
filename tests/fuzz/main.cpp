// The one fuzzer program. ANIMA_FUZZ names the target; scripts/fuzz runs it.
#include <fmt/core.h>

#include <fstream>

#include "tests/fuzz/targets.hpp"

namespace fuzz {

std::string saved(std::string_view input, const std::string& extension) {
  std::ofstream("input" + extension, std::ios::binary) << input;
  return "input" + extension;
}

void require(bool condition, const std::string& what) {
  if (condition) return;
  fmt::print(stderr, "broken: {}\n", what);
  std::abort();
}

void refusable(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::runtime_error& error) {
    require(*error.what() != '\0', "a refusal gives no cause");
  }
}

}  // namespace fuzz

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const auto target = [] {
    fuzz::Targets all = fuzz::stream_targets();
    all.merge(fuzz::file_targets());
    all.merge(fuzz::text_targets());
    const char* name = std::getenv("ANIMA_FUZZ");
    fuzz::require(name != nullptr && all.contains(name), "ANIMA_FUZZ names no target");
    return all.at(name);
  }();
  fuzz::refusable([&] { target({data, size}); });
  return 0;
}
