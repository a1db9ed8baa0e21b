// An operator in a shared library: it lets only every n-th tick through, which speeds up a slow
// animation. Put thinner.so into a folder that ANIMA_OPERATORS names.
#include "arranger/engine/operator.hpp"

namespace {

class Thinner : public arranger::Modifier {
 public:
  explicit Thinner(arranger::Context& context)
      : Modifier(context), every_(context.values().integer("Every")) {}

 private:
  void modify(arranger::Message message) override {
    if (oni::is<oni::Tick>(message.command) && ++ticks_ % every_ != 0) return;
    context().send(std::move(message));
  }

  long every_;
  long ticks_ = 0;
};

}  // namespace

extern "C" void anima_add_operators_1(arranger::Catalogue& catalogue) {
  catalogue.add({"Thinner",
                 arranger::Role::modifier,
                 "Joins several steps into one",
                 {{"Every", arranger::Key::Type::integer, "2", "The steps to join", 1, 1e6}},
                 arranger::make<Thinner>});
}
