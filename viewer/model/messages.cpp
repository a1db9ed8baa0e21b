#include "viewer/model/messages.hpp"

namespace viewer {
namespace {

constexpr std::size_t most_messages = 200;
constexpr auto message_lifetime = std::chrono::seconds(10);

Messages::Grade grade_of(const std::string& text) {
  const std::string line = ": " + text;
  const std::size_t error = line.find(": error: ");
  const std::size_t warning = line.find(": warning: ");
  if (error == warning) return Messages::Grade::note;
  return error < warning ? Messages::Grade::error : Messages::Grade::warning;
}

}  // namespace

void Messages::say(const std::string& text, Time now) {
  std::erase_if(entries_, [&](const Entry& entry) { return entry.text == text; });
  if (entries_.size() == most_messages) entries_.pop_front();
  const Entry& entry = entries_.emplace_back(Entry{text, grade_of(text)});
  if (current_ && current_->grade > entry.grade && now - since_ < std::chrono::seconds(1)) return;
  current_ = entry;
  since_ = now;
}

void Messages::drop_fault() {
  if (current_ && current_->grade != Grade::note) current_.reset();
}

bool Messages::expire(Time now) {
  if (!current_ || now < *next_expiry()) return false;
  current_.reset();
  return true;
}

std::optional<Messages::Time> Messages::next_expiry() const {
  return current_ ? std::optional(since_ + message_lifetime) : std::nullopt;
}

}  // namespace viewer
