#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Small operations on text. None depends on the locale.
namespace base {

/// ASCII letters only, so that positions stay as they are.
std::string lower(std::string_view text);
bool same_ignoring_case(std::string_view a, std::string_view b);
std::string_view trim(std::string_view text);
/// The non-empty pieces between any of the separators.
std::vector<std::string_view> split(std::string_view text, std::string_view separators = " \t");
/// Splits at blanks, honouring quotes, typeset ones too, and backslashes. Nothing is expanded.
/// Throws std::invalid_argument if a quote is left open.
std::vector<std::string> split_words(std::string_view text);
/// A word that split_words() and a POSIX shell both read back as `text`.
std::string quote_word(std::string_view text);
std::string join(const std::vector<std::string>& items, std::string_view separator);

/// Typeset minus signs and dashes become '-'.
std::string with_ascii_minus(std::string_view text);
/// The whole text as a finite number. Its minus signs may be typeset.
std::optional<double> to_number(std::string_view text);
/// All the numbers in a text such as "(1, 2, 3)", or nothing if one piece is no number.
std::optional<std::vector<double>> to_numbers(std::string_view text);

/// "; did you mean 'x'?" for the candidate closest to `name`, else a list of the candidates if
/// they are few, else "".
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates);

/// The keys of a map, as candidates.
template <class Map>
std::vector<std::string> keys_of(const Map& map) {
  std::vector<std::string> keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.emplace_back(entry.first);
  return keys;
}

}  // namespace base
