#include "generators/collage/collage.hpp"

#include "base/text.hpp"
#include "generators/collage/algebra.hpp"
#include "generators/collage/eisen/script.hpp"
#include "generators/collage/transducer.hpp"
#include "generators/kit/deriver.hpp"
#include "scene/formats/input.hpp"

namespace collage {
namespace {

using base::UsageError;
using grammars::Node;
using kit::Placed;

/// The value of a term: its parts, and a frame for each of its nonterminals.
struct Value {
  std::vector<Placed> parts;
  std::vector<Placed> holes;

  void add(const Term& term, const Placed& frame, const Algebra& algebra) {
    if (term.number) return holes.push_back(frame);
    const Algebra::Operation& operation = algebra.meaning(term.symbol, term.children.size());
    for (const Placed& part : operation.parts) parts.push_back(frame * part);
    for (std::size_t i = 0; i < term.children.size(); ++i)
      add(term.children[i], frame * operation.frame(i), algebra);
  }
};

/// Derives and evaluates in one pass, so that no tree is ever held.
struct GrammarRules {
  using State = Derivation::State;

  bool is_shareable(const State& state) const { return derivation.is_deterministic(state); }
  static kit::Key key(const State& state) { return Derivation::key(state); }
  void expand(const State& state, kit::Random random, kit::Expansion<State>& out) {
    calls.clear();
    const TreeGrammar::Rule* rule = derivation.apply(state, random, calls);
    if (rule == nullptr) {
      out.parts = algebra.placeholder(grammar.nonterminals[state.nonterminal].unquoted());
      return;
    }
    const Value& value = values.at(rule->number);
    out.parts = value.parts;
    for (std::size_t i = 0; i < calls.size(); ++i)
      out.calls.push_back({calls[i], value.holes[i].transform, value.holes[i].paint});
  }

  const TreeGrammar& grammar;
  const Algebra& algebra;
  const std::map<std::size_t, Value>& values;
  const Derivation& derivation;
  std::vector<State> calls;
};

/// Evaluates what a transducer has made.
struct TreeRules {
  using State = std::size_t;

  static bool is_shareable(State) { return true; }
  static kit::Key key(State state) { return kit::Key().add(state); }
  void expand(State state, kit::Random, kit::Expansion<State>& out) const {
    const Tree::Node& node = tree.nodes[state];
    if (node.symbol == nullptr) return out.calls.push_back({node.children[0]});
    if (node.unfinished) {
      out.parts = algebra.placeholder(node.symbol->unquoted());
      return;
    }
    const Algebra::Operation& operation = algebra.meaning(*node.symbol, node.children.size());
    out.parts = operation.parts;
    for (std::size_t i = 0; i < node.children.size(); ++i)
      out.calls.push_back(
          {node.children[i], operation.frame(i).transform, operation.frame(i).paint});
  }

  const Tree& tree;
  const Algebra& algebra;
};

/// One grammar, the transducers after it, and the algebra.
class Collage {
 public:
  Collage(kit::Session& session, const Options& options)
      : session_(session), options_(options), algebra_(session) {
    std::vector<std::string> files = session.options.files;
    if (files.size() == 1) files = scene::with_partner(files[0]);
    for (const std::string& file : files) read(file);
    if (!grammar_ || !has_algebra_)
      throw UsageError(fmt::format(
          "no {} among the files; expected a .grammar and an .algebra, or a .collage with both",
          grammar_ ? "algebra" : "grammar"));
    evaluate_rules();
  }

  void show() {
    if (options_.mode == "enumerate" || options_.index) return enumerate();
    const Schedule given =
        options_.tables.empty() ? Schedule() : read_schedule(*grammar_, options_.tables);
    const int depth = session_.settings.depth(options_.tables.empty() ? algebra_.depth.value_or(4)
                                                                      : int(given.size()));
    session_.settings.action("refine", [depth](kit::Options& o) { o.depth = depth + 1; });
    session_.settings.action("back",
                             [depth](kit::Options& o) { o.depth = std::max(depth - 1, 0); });
    session_.settings.action("advance", [](kit::Options& o) { ++o.seed; });
    session_.settings.action("reset", [](kit::Options& o) { o.depth = 0; });
    session_.show_steps(depth, [&](int step) {
      Derivation::Plan plan{step, given, is_full(), options_.stepwise};
      if (grammar_->is_parallel && options_.tables.empty())
        plan.schedule =
            schedule_for(*grammar_, options_.stepwise ? depth : step, session_.random().at(~0ULL));
      if (options_.stepwise || !options_.tables.empty())
        plan.schedule.resize(std::min<std::size_t>(plan.schedule.size(), step));
      place(Derivation(*grammar_, std::move(plan)));
    });
  }

 private:
  bool is_full() const {
    return options_.mode == "full" || (options_.mode.empty() && !grammar_->has_weights);
  }

  void read(const std::string& file) {
    const std::string extension = grammars::extension_of(file);
    if (extension != ".grammar" && extension != ".algebra" && extension != ".collage") {
      throw UsageError(fmt::format(
          "cannot read {}: expected .grammar, .algebra or .collage, or one .es file", file));
    }
    const Node tree = grammars::language::Collage(grammars::Source::load(file));
    for (const Node& component : tree.all("component")) {
      if (const Node* algebra = component.find("algebra")) {
        algebra_.read(*algebra);
        has_algebra_ = true;
      } else if (const Node* generator = component.find("generator")) {
        if (generator->all("signature").size() == 3) {
          transducers_.emplace_back(*generator);
          continue;
        }
        if (grammar_)
          component.fail("a second grammar; expected one, and any number of transducers");
        grammar_.emplace(*generator);
      }
    }
  }

  /// Also finds every symbol that the algebra lacks, before anything is derived.
  void evaluate_rules() {
    if (!transducers_.empty()) {
      for (const auto& entry : transducers_.back().rules) {
        for (const Transducer::Rule& rule : entry.second) Value().add(rule.term, {}, algebra_);
      }
      return;
    }
    for (const TreeGrammar::Table& table : grammar_->tables) {
      for (std::size_t number = 0; number < table.size(); ++number) {
        if (grammar_->is_output[number]) algebra_.meaning(grammar_->nonterminals[number], 0);
        for (const TreeGrammar::Rule& rule : table[number])
          values_[rule.number].add(rule.term, {}, algebra_);
      }
    }
  }

  void enumerate() {
    const int index =
        session_.settings.integer("index", options_.index.value_or(0), {0, 2e9}, {{0, 100}});
    for (const auto& [name, next] :
         {std::pair{"advance", index + 1}, {"back", std::max(index - 1, 0)}, {"reset", 0}}) {
      session_.settings.action(
          name, [text = std::to_string(next)](kit::Options& o) { o.settings["index"] = text; });
    }
    session_.show_steps(index, [&](int step) {
      Derivation::Plan plan{.full = false};
      if (grammar_->is_parallel) plan.schedule = enumerate_schedule(*grammar_, step);
      if (!grammar_->is_parallel) plan.index = step;
      place(Derivation(*grammar_, std::move(plan)));
    });
  }

  void place(const Derivation& derivation) {
    if (transducers_.empty()) {
      GrammarRules rules{*grammar_, algebra_, values_, derivation};
      return kit::Deriver(session_, rules).place(derivation.start());
    }
    Tree tree = tree_of(*grammar_, derivation, session_);
    std::uint64_t stage = 1;
    for (const Transducer& transducer : transducers_)
      tree = transducer.apply(tree, session_.random().at(~stage++), session_);
    TreeRules rules{tree, algebra_};
    kit::Deriver(session_, rules).place(0);
  }

  kit::Session& session_;
  const Options& options_;
  Algebra algebra_;
  bool has_algebra_ = false;
  std::optional<TreeGrammar> grammar_;
  std::vector<Transducer> transducers_;
  std::map<std::size_t, Value> values_;
};

}  // namespace

void run(kit::Session& session, const Options& options) {
  const auto& files = session.options.files;
  if (session.options.list && !files.empty())
    return fmt::print("{}\n", std::filesystem::path(files[0]).stem().string());
  if (files.size() == 1 && grammars::extension_of(files[0]) == ".es")
    return eisen::show(eisen::read_script(files[0], session), session);
  Collage(session, options).show();
}

}  // namespace collage
