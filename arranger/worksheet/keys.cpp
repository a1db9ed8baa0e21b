#include "arranger/worksheet/keys.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace arranger {

using Type = Key::Type;

namespace {

std::optional<bool> read_flag(const std::string& value) {
  const std::string word = base::lower(value);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  return std::nullopt;
}

const std::string* find_choice(const Key& key, const std::string& value) {
  const auto found = std::ranges::find_if(key.choices, [&](const std::string& choice) {
    return base::same_ignoring_case(choice, value);
  });
  return found == key.choices.end() ? nullptr : &*found;
}

std::string fault_in_number(const Key& key, const std::string& text) {
  const auto number = base::to_number(text);
  const bool whole = key.type == Type::integer;
  if (!number)
    return text.find(',') == text.npos ? "expected a number"
                                       : "expected a number with a decimal point, not a comma";
  if (*number >= key.least && *number <= key.most && (!whole || *number == std::floor(*number)))
    return "";
  return fmt::format("expected a {}number from {} to {}", whole ? "whole " : "", key.least,
                     key.most);
}

std::string fault_in_matrix(const std::string& text) {
  const auto m = base::to_numbers(text);
  if (m && m->size() > 16) return "expected 16 numbers; a decimal takes a point, not a comma";
  if (!m || m->size() != 16) return "expected 16 numbers, column by column";
  if ((*m)[3] == 0 && (*m)[7] == 0 && (*m)[11] == 0 && (*m)[15] == 1) return "";
  return "expected 16 numbers column by column, whose last row is 0 0 0 1; the shift is numbers 13 "
         "to 15";
}

}  // namespace

std::string Key::fault_in(const std::string& value) const {
  const std::string text = plain_text(value);
  if (text.empty()) return required ? "expected a value" : "";
  if (std::string fault = check ? check(text) : ""; !fault.empty()) return fault;
  switch (type) {
    case Type::number:
    case Type::integer:
      return fault_in_number(*this, text);
    case Type::flag:
      return read_flag(text) ? "" : "expected true or false";
    case Type::choice:
      return find_choice(*this, text) ? "" : "expected one of " + base::join(choices, ", ");
    case Type::colour:
      return read_colour(text) ? "" : "expected a colour, as #rrggbb or (r, g, b)";
    case Type::matrix:
      return fault_in_matrix(text);
    case Type::words:
    case Type::input_files:
      try {
        base::split_words(value);
      } catch (const std::invalid_argument& error) {
        return error.what();
      }
      return "";
    default:
      return "";
  }
}

const std::vector<Key>& common_keys() {
  static const std::vector<Key> keys = {
      {"Color", Type::colour, "", "The node's colour in the editor"},
      {"xPos", Type::number, "0", "Its place in the editor"},
      {"yPos", Type::number, "0", "Its place in the editor"},
      {"maxIn", Type::integer, "", "Fewer inlets than its type allows", 0, 1e9},
      {"maxOut", Type::integer, "", "Fewer outlets than its type allows", 0, 1e9}};
  return keys;
}

const std::vector<Key>& general_keys() {
  static const std::vector<Key> keys = {
      {"pathToSSH", Type::text, "", "The OpenSSH client, if not the usual one"},
      {"sshOptions", Type::words, "", "More options for ssh"},
      {"slurmOptions", Type::words, "", "More options for srun"},
      {"defaultHostName", Type::text, "", "The host of generators that name none"},
      {"defaultUserName", Type::text, "", "The user on other hosts"},
      {"defaultViewerHostName", Type::text, "localhost", "The host of viewers that name none"},
      {"defaultViewerPort", Type::integer, "30000", "Their port", 1, 65535},
      {"defaultPort", Type::integer, "0", "The first port to try for the tcp transport; 0 is any",
       0, 65535},
      {"ownAddress", Type::text, "", "This host, as generators on the tcp transport reach it"},
      {"defaultBufferSize", Type::integer, "1000000", "The bytes that a stream may queue", 1, 1e9}};
  return keys;
}

const Key* find_key(const std::vector<Key>& keys, std::string_view name) {
  const auto found = std::ranges::find_if(
      keys, [&](const Key& key) { return base::same_ignoring_case(key.name, name); });
  return found == keys.end() ? nullptr : &*found;
}

std::optional<scene::Rgba> read_colour(const std::string& value) {
  if (value.starts_with('#')) return scene::parse_colour(value);
  const auto numbers = base::to_numbers(value);
  if (!numbers || numbers->size() < 3 || numbers->size() > 4) return std::nullopt;
  if (std::ranges::min(*numbers) < 0 || std::ranges::max(*numbers) > 255) return std::nullopt;
  scene::Rgba colour{0, 0, 0, 255};
  std::ranges::copy(*numbers, colour.begin());
  return colour;
}

std::string plain_text(const std::string& value) {
  try {
    return base::join(base::split_words(value), " ");
  } catch (const std::invalid_argument&) {
    return value;  // A lone apostrophe is text.
  }
}

const Key& Values::declared(std::string_view key) const {
  const Key* found = find_key(*keys_, key);
  if (found == nullptr)
    throw std::logic_error(fmt::format("{} declares no key {}", section_.type, key));
  return *found;
}

std::string Values::written(std::string_view key) const {
  const std::string value = section_.get(key);
  return plain_text(value).empty() ? declared(key).fallback : value;
}

std::string Values::text(std::string_view key) const {
  const std::string text = plain_text(written(key));
  const std::string* choice = find_choice(declared(key), text);
  return choice != nullptr ? *choice : text;
}

std::vector<std::string> Values::words(std::string_view key) const {
  return base::split_words(written(key));
}

double Values::number(std::string_view key) const { return base::to_number(text(key)).value_or(0); }

bool Values::flag(std::string_view key) const { return read_flag(text(key)).value_or(false); }

scene::Rgba Values::colour(std::string_view key) const { return read_colour(text(key)).value(); }

scene::Affine Values::matrix(std::string_view key) const {
  oni::Matrix matrix{};
  std::ranges::copy(base::to_numbers(text(key)).value(), matrix.begin());
  return scene::from_wire({matrix});
}

}  // namespace arranger
