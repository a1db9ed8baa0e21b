#include "base/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace base {
namespace {

/// Edits between two words, where swapping neighbours counts as one.
std::size_t distance(const std::string& a, const std::string& b) {
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& best = table[i][j];
      best = std::max(i, j);
      if (i == 0 || j == 0) continue;
      best = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                       table[i - 1][j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        best = std::min(best, table[i - 2][j - 2] + 1);
      }
    }
  }
  return table.back().back();
}

/// The length of the typeset minus sign or dash that begins the text, or 0.
std::size_t typeset_minus(std::string_view text) {
  return text.starts_with("−") || text.starts_with("–") || text.starts_with("—") ? 3 : 0;
}

/// The length of the quotation in typeset quotes that begins the text, or 0.
std::size_t typeset_quotation(std::string_view text) {
  const std::size_t end = text.starts_with("“")   ? text.find("”")
                          : text.starts_with("„") ? text.find("“")
                          : text.starts_with("‘") ? text.find("’")
                                                  : text.npos;
  return end == text.npos ? 0 : end + 3;
}

}  // namespace

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return result;
}

bool same_ignoring_case(std::string_view a, std::string_view b) {
  return a.size() == b.size() && lower(a) == lower(b);
}

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return text.substr(text.size());
  return text.substr(first, text.find_last_not_of(" \t\n") - first + 1);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != text.npos;) {
    pieces.push_back(text.substr(at, text.find_first_of(separators, at) - at));
    at += pieces.back().size();
  }
  return pieces;
}

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (const std::size_t length = in_word ? 0 : typeset_quotation(text.substr(i))) {
      words.emplace_back(text.substr(i + 3, length - 6));
      i += length - 1;
      in_word = true;
      continue;
    }
    const char c = text[i];
    if (quote == 0 && (c == ' ' || c == '\t' || c == '\n')) {
      in_word = false;
      continue;
    }
    if (!in_word) words.emplace_back();
    in_word = true;
    const bool escapes = c == '\\' && quote != '\'' && i + 1 < text.size() &&
                         std::string_view("\"'\\ ;").find(text[i + 1]) != text.npos;
    if (escapes) {
      words.back() += text[++i];
    } else if (quote == 0 && (c == '"' || c == '\'')) {
      quote = c;
    } else if (quote != 0 && c == quote) {
      quote = 0;
    } else {
      words.back() += c;
    }
  }
  if (quote != 0) throw std::invalid_argument(std::string("the quote ") + quote + " is not closed");
  return words;
}

std::string quote_word(std::string_view text) {
  const auto plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '+' && c <= ':') || c == '_' ||
           c == '=';
  };
  if (!text.empty() && std::ranges::all_of(text, plain)) return std::string(text);
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  std::string text;
  for (const std::string& item : items) {
    if (&item != &items.front()) text += separator;
    text += item;
  }
  return text;
}

std::string with_ascii_minus(std::string_view text) {
  std::string plain;
  for (; !text.empty(); text.remove_prefix(std::max<std::size_t>(1, typeset_minus(text))))
    plain += typeset_minus(text) > 0 ? '-' : text[0];
  return plain;
}

std::optional<double> to_number(std::string_view text) {
  if (text.find('\xe2') != text.npos) {
    const std::string plain = with_ascii_minus(text);
    return plain.find('\xe2') == plain.npos ? to_number(plain) : std::nullopt;
  }
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(number)) {
    return std::nullopt;
  }
  return number;
}

std::optional<std::vector<double>> to_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (const auto piece : split(text, " \t\n,()")) {
    const auto number = to_number(piece);
    if (!number) return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
}

std::string suggestion(std::string_view name, const std::vector<std::string>& candidates) {
  constexpr std::size_t longest = 64;
  const std::string wanted = lower(name.substr(0, longest));
  const std::string* best = nullptr;
  std::size_t least = wanted.size() / 3 + 2;
  for (const std::string& candidate : candidates) {
    const std::size_t edits = distance(wanted, lower(candidate.substr(0, longest)));
    if (edits < least && edits < std::max(wanted.size(), candidate.size())) {
      least = edits;
      best = &candidate;
    }
  }
  if (best != nullptr) return "; did you mean '" + *best + "'?";
  if (candidates.empty() || candidates.size() > 12) return "";
  return (candidates.size() > 1 ? "; expected one of " : "; expected ") + join(candidates, ", ");
}

}  // namespace base
