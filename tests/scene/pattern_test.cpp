#include "scene/motion/pattern.hpp"

#include <fnmatch.h>

#include "tests/unit.hpp"

namespace {

std::vector<std::string> all_words(std::string_view letters, std::size_t longest) {
  std::vector<std::string> words{""};
  for (std::size_t i = 0; words[i].size() < longest; ++i) {
    for (const char letter : letters) words.push_back(words[i] + letter);
  }
  return words;
}

bool libc_fits(const std::string& pattern, const std::string& name) {
  return ::fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

bool libc_fits_pieces(const std::string& pattern, const std::string& name) {
  for (std::size_t from = 0; from <= name.size(); ++from) {
    for (std::size_t to = from; to <= name.size(); ++to) {
      const bool is_run =
          (from == 0 || name[from - 1] == '.') && (to == name.size() || name[to] == '.');
      if (is_run && libc_fits(pattern, name.substr(from, to - from))) return true;
    }
  }
  return false;
}

}  // namespace

TEST_CASE("patterns fit the names that fnmatch says they do") {
  scene::Matcher matcher;
  const std::vector<std::string> names = all_words("ab.", 5);
  for (const std::string& pattern : all_words("ab.*?", 4)) {
    for (const std::string& name : names) {
      if (matcher.fits_whole(pattern, name) != libc_fits(pattern, name) ||
          matcher.fits_pieces(pattern, name) != libc_fits_pieces(pattern, name))
        FAIL("'" << pattern << "' and '" << name << "'");
    }
  }
  CHECK(matcher.fits_pieces("b", "a/b~c"));
}

TEST_CASE("only two signs are special in a pattern, and they take whole characters") {
  scene::Matcher matcher;
  CHECK(matcher.fits_whole("tree[1]\\", "tree[1]\\"));
  CHECK_FALSE(matcher.fits_whole("tree[1]", "tree1"));
  CHECK(matcher.fits_whole("B?ume", "Bäume"));
  CHECK_FALSE(matcher.fits_whole("*??", "ä"));
}

TEST_CASE("the work of a fit is at most the product of the lengths") {
  scene::Matcher matcher;
  CHECK_FALSE(matcher.fits_pieces("*.*.*.*x", std::string(500, '.')));
  CHECK(matcher.steps() <= std::size_t{9} * 501);
}
