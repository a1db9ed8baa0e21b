#include "arranger/operators/operators.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace arranger {

namespace {

std::string table_of(const std::vector<Key>& keys) {
  std::string text = keys.empty() ? "" : "| Key | Default | Meaning |\n|---|---|---|\n";
  for (const Key& key : keys) {
    text += fmt::format("| `{}` | {} | {}{} |\n", key.name,
                        key.required ? "required" : key.fallback, key.help,
                        key.choices.empty() ? "" : " (" + base::join(key.choices, ", ") + ")");
  }
  return keys.empty() ? "" : text + '\n';
}

}  // namespace

Catalogue load_operators(const std::function<void(const std::string&)>& warn) {
  Catalogue catalogue;
  for (const auto add : {add_network_generator, add_network_source, add_built_in_generators,
                         add_text_generator, add_modifiers, add_behaviour, add_combiner,
                         add_substitutor, add_object_viewer, add_object_file}) {
    add(catalogue);
  }
  add_plugins(catalogue, warn);
  return catalogue;
}

std::string describe(const Catalogue& catalogue) {
  std::string text = R"(# Operators

Operators are the nodes of a [worksheet](arranger.md), and keys are their settings. This one makes a red ball, moves it
up, and writes it to a file:

```
SphereGenerator Ball { Radius = 2; Paint = #d9534f; };
Translator Lift { yVector = 2; };
ObjectFile Out { File = ball.glb; };
Stream a { Source = Ball; Destination = Lift; };
Stream b { Source = Lift; Destination = Out; };
```

`anima-run --operators` prints this page, with the operators of your own libraries too.

)";
  for (const OperatorType& type : catalogue.types()) {
    text += fmt::format("## {}\n\n{}.\n\n{}", type.name, type.summary, table_of(type.keys));
  }
  text += "## Every node\n\n" + table_of(common_keys()) + "## The Arranger section\n\n" +
          table_of(general_keys());
  text.pop_back();
  return text;
}

}  // namespace arranger
