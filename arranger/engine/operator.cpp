#include "arranger/engine/operator.hpp"

#include "oni/names.hpp"

namespace arranger {

void unfold(Message message, const std::function<void(oni::Command&&)>& sink) {
  const std::string prefix = message.scope != nullptr ? *message.scope + '.' : "";
  oni::add_prefix(message.command, prefix);
  sink(std::move(message.command));
  for (oni::Command& rider : message.riders) {
    oni::add_prefix(rider, prefix);
    sink(std::move(rider));
  }
}

void Modifier::work() {
  while (context_.can_send() && context_.peek(0) != nullptr) {
    Message message = context_.take(0);
    if (oni::is_end(message.command)) return context_.finish();
    try {
      modify(std::move(message));
    } catch (const oni::BadMessage& error) {
      context_.log(std::string("warning: skipped a message: ") + error.what());
    }
  }
}

}  // namespace arranger
