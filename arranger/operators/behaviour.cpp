#include "scene/motion/behaviour.hpp"
#include "arranger/operators/operators.hpp"

namespace arranger {
namespace {

/// Sends the text along, since only a viewer has the time and the events to play it.
class Behaviour : public Modifier {
 public:
  explicit Behaviour(Context& context) : Modifier(context) {
    const auto source = grammars::Source::load(context.folder() / context.values().text("File"));
    const scene::Behaviours checked(source);
    context.send({oni::Behave{context.values().name(), source.text()}});
  }

 private:
  void modify(Message message) override { context().send(std::move(message)); }
};

}  // namespace

void add_behaviour(Catalogue& catalogue) {
  catalogue.add(
      {"Behaviour",
       Role::modifier,
       "Has the viewer animate the stream that it passes on",
       {{.name = "File", .type = Key::Type::input_files, .help = "A .beh file", .required = true}},
       make<Behaviour>});
}

}  // namespace arranger
