#include "base/text.hpp"

#include "tests/unit.hpp"

#include "grammars/expression.hpp"

using namespace grammars;

namespace {

double value_of(const std::string& text) {
  return evaluate(language::Formulas(Source("f", text)).at("item").at("expr"), {});
}

}  // namespace

TEST_CASE("arithmetic has the usual precedence") {
  CHECK(value_of("1 + 2 * 3 - 8 / 4 / 2") == 6);
  CHECK(value_of("-2 ^ 2") == -4);
  CHECK(value_of("2 ^ 3 ^ 2") == 512);
  CHECK(value_of("1 < 2 or 1 > 2 and not 1") == 1);
  CHECK(value_of("max(7 % 4, sqrt(4))") == 3);
  CHECK_THROWS_WITH(value_of("1 / 0"), Catch::StartsWith("f:1:1: error"));
}

TEST_CASE("depth in the text is no depth of the stack") {
  std::string sum = "0";
  for (int i = 0; i < 20000; ++i) sum += "+1";
  CHECK(value_of(sum) == 20000);
  CHECK_THROWS_AS(value_of(std::string(20000, '(')), SourceError);
  CHECK_THROWS_AS(value_of(std::string(20000, '-').append("1")), SourceError);
}

TEST_CASE("every encoding gives the same text") {
  const std::string plain = Source("f", "é -> 1\nb\n").text();
  CHECK(plain == "é -> 1\nb\n");
  CHECK(Source("f",
               "\xef\xbb\xbf"
               "é → 1\r\nb\r\n\x1a")
            .text() == plain);
  CHECK(Source("f", "\xe9\xa0-> 1\rb\r").text() == plain);
  CHECK(Source("f", std::string("\xff\xfe\xe9\0 \0-\0>\0 \0"
                                "1\0\n\0b\0\n\0",
                                20))
            .text() == plain);
}

TEST_CASE("a quoted word reads back as it was") {
  for (const std::string text : {"", "a b", "it's", "\"$(x)\" `y`; *", "\\", "-o=1"}) {
    CHECK(base::split_words("first " + base::quote_word(text)) ==
          std::vector<std::string>{"first", text});
  }
}
