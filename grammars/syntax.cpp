#include "grammars/syntax.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/text.hpp"

namespace grammars {

const Node* Node::find(std::string_view child_kind) const {
  for (const Node& child : children) {
    if (child.kind == child_kind) return &child;
  }
  return nullptr;
}

const Node& Node::at(std::string_view child_kind) const {
  const Node* child = find(child_kind);
  if (child == nullptr) fail(fmt::format("expected {} here", child_kind));
  return *child;
}

std::vector<std::reference_wrapper<const Node>> Node::all(std::string_view child_kind) const {
  std::vector<std::reference_wrapper<const Node>> found;
  for (const Node& child : children) {
    if (child.kind == child_kind) found.emplace_back(child);
  }
  return found;
}

double Node::number() const {
  std::string digits = str();
  std::erase_if(digits, [](char c) { return c == ' ' || c == '\t'; });
  const auto value = base::to_number(digits);
  if (value) return *value;
  const bool comma = digits.find(',') != std::string::npos;
  fail(fmt::format("expected a number, found '{}'{}", text,
                   comma ? "; write a decimal point, not a comma" : ""));
}

long long Node::integer(long long least, long long most) const {
  const double value = number();
  if (value != std::floor(value) || value < double(least) || value > double(most)) {
    fail(fmt::format("expected a whole number from {} to {}, found {}", least, most, text));
  }
  return static_cast<long long>(value);
}

std::string Node::unquoted() const {
  const bool quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  return std::string(quoted ? text.substr(1, text.size() - 2) : text);
}

void Node::fail_unknown(std::string_view what, const std::vector<std::string>& candidates) const {
  fail(
      fmt::format("unknown {} '{}'{}", what, unquoted(), base::suggestion(unquoted(), candidates)));
}

Node value_of(const Node& setting) {
  std::string_view text = setting.at("VALUE").text.substr(1);
  for (const std::string_view comment : {" # ", "\t# "}) text = text.substr(0, text.find(comment));
  text = base::trim(text);
  return {"value", Location::of(setting.location.source, text), text};
}

}  // namespace grammars
