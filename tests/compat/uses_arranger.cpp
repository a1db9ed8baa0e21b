// The arranger's library was never installed, so this is a library of operators: its operator lets
// only the first entity through.
#include "arranger/engine/node.hpp"
#include "arranger/operators/variants.hpp"

static_assert(std::is_constructible_v<arranger::Node, arranger::Commons&, const arranger::Section&,
                                      const arranger::OperatorType&>);

namespace {

class First : public arranger::Modifier {
 public:
  using Modifier::Modifier;

 private:
  void modify(arranger::Message message) override {
    if (oni::is<oni::Create>(message.command) && std::exchange(seen_, true)) return;
    scene::built_in("@cube")->restyle();
    context().send(std::move(message));
  }

  bool seen_ = false;
};

}  // namespace

extern "C" void anima_add_operators_1(arranger::Catalogue& catalogue) {
  catalogue.add({"First", arranger::Role::modifier, "Keeps one entity", {}, arranger::make<First>});
}
