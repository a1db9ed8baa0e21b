#include "generators/collage/collage.hpp"

#include "base/text.hpp"
#include "generators/collage/algebra.hpp"
#include "generators/collage/controls.hpp"
#include "generators/collage/eisen/script.hpp"
#include "generators/collage/hyperedges.hpp"
#include "generators/collage/transducer.hpp"
#include "generators/collage/tree_text.hpp"
#include "generators/kit/forecast.hpp"
#include "generators/kit/tracing/tree_search.hpp"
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
  /// Whether it differs from place to place.
  bool is_random = false;

  Value(const Term& term, const Algebra& algebra, kit::Random random) {
    add(term, {}, algebra, random);
  }

 private:
  void add(const Term& term, const Placed& frame, const Algebra& algebra, kit::Random random) {
    if (term.number) return holes.push_back(frame);
    const Algebra::Operation& usual = algebra.meaning(term.symbol, term.children.size());
    const Algebra::Operation operation = usual.anew ? usual.anew(random.at(0)) : usual;
    is_random = is_random || usual.anew;
    for (const Placed& part : operation.parts) parts.push_back(frame * part);
    for (std::size_t i = 0; i < term.children.size(); ++i)
      add(term.children[i], frame * operation.frame(i), algebra, random.at(i + 1));
  }
};

/// The algebra's numbers at a place, apart from those of the choice of rule and of the subtrees.
kit::Random for_algebra(kit::Random random) { return random.at(UINT32_MAX); }

/// For each nonterminal, whether it may come to a symbol that draws a random number.
std::vector<bool> reaches_chance(const TreeGrammar& grammar, const Algebra& algebra,
                                 const std::map<std::size_t, Value>& values) {
  std::vector<bool> reaches;
  reaches.reserve(grammar.nonterminals.size());
  for (const Node& name : grammar.nonterminals)
    reaches.push_back(algebra.is_random(name.unquoted()));
  for (std::vector<bool> before; std::exchange(before, reaches) != reaches;) {
    for (const TreeGrammar::Table& table : grammar.tables) {
      for (std::size_t number = 0; number < table.size(); ++number) {
        for (const TreeGrammar::Rule& rule : table[number]) {
          if (values.at(rule.number).is_random ||
              std::ranges::any_of(rule.calls,
                                  [&](std::size_t call) -> bool { return reaches[call]; }))
            reaches[number] = true;
        }
      }
    }
  }
  return reaches;
}

/// Derives and evaluates in one pass, so that no tree is ever held.
struct GrammarRules {
  using State = Derivation::State;

  bool is_shareable(const State& state) const {
    // An argument may hold any symbol.
    const bool varies = grammar.arguments.empty() ? chancy[state.nonterminal] : algebra.is_random();
    return !varies && derivation.is_deterministic(state);
  }
  static kit::Key key(const State& state) { return Derivation::key(state); }
  bool is_stateless() const { return grammar.arguments.empty() && !algebra.is_random(); }
  void expand(const State& state, kit::Random random, kit::Expansion<State>& out) const {
    thread_local std::vector<State> calls;
    calls.clear();
    const TreeGrammar::Rule* rule = derivation.apply(state, random, calls);
    applied = state.is_argument ? nullptr : rule;
    if (rule == nullptr) {
      out.parts = algebra.placeholder(grammar.nonterminals[state.nonterminal].unquoted(),
                                      for_algebra(random));
      return;
    }
    std::optional<Value> drawn;
    const Value& usual = values.at(rule->number);
    const Value& value =
        usual.is_random ? drawn.emplace(rule->term, algebra, for_algebra(random)) : usual;
    out.parts = value.parts;
    for (std::size_t i = 0; i < calls.size(); ++i)
      out.calls.push_back({calls[i], value.holes[i].transform, value.holes[i].paint});
  }

  static const grammars::Location* rule_of(bool, std::size_t) {
    return applied != nullptr ? &applied->term.symbol.location : nullptr;
  }

  const TreeGrammar& grammar;
  const Algebra& algebra;
  const std::map<std::size_t, Value>& values;
  const Derivation& derivation;
  std::vector<bool> chancy = reaches_chance(grammar, algebra, values);
  static inline thread_local const TreeGrammar::Rule* applied = nullptr;
};

/// Evaluates what a transducer has made.
struct TreeRules {
  using State = std::size_t;

  bool is_shareable(State) const { return !algebra.is_random(); }
  static kit::Key key(State state) { return kit::Key().add(state); }
  void expand(State state, kit::Random random, kit::Expansion<State>& out) {
    const Tree::Node& node = tree.nodes[state];
    last = node.symbol;
    if (node.symbol == nullptr) return out.calls.push_back({node.children[0]});
    if (node.unfinished) {
      out.parts = algebra.placeholder(node.symbol->unquoted(), for_algebra(random));
      return;
    }
    const Algebra::Operation& usual = algebra.meaning(*node.symbol, node.children.size());
    const Algebra::Operation operation = usual.anew ? usual.anew(for_algebra(random)) : usual;
    out.parts = operation.parts;
    for (std::size_t i = 0; i < node.children.size(); ++i)
      out.calls.push_back(
          {node.children[i], operation.frame(i).transform, operation.frame(i).paint});
  }
  const grammars::Location* rule_of(bool, std::size_t) const {
    return heads.contains(last) ? &last->location : nullptr;
  }

  const Tree& tree;
  const Algebra& algebra;
  std::set<const Node*> heads;
  const Node* last = nullptr;
};

/// One grammar, the transducers after it, and the algebra.
class Collage {
 public:
  Collage(kit::Session& session, const Options& options)
      : session_(session), options_(options), algebra_(session) {
    std::vector<std::string> files = session.options.files;
    if (files.size() == 1) files = scene::with_partner(files[0]);
    for (const std::string& file : files) read(file);
    if (collages_ && has_algebra_) grammar_ = read_collage_grammar(*collages_, algebra_);
    if (!grammar_ && !collages_ && !transducers_.empty()) grammar_ = transducers_[0].all_inputs();
    if (!grammar_ || !has_algebra_)
      throw UsageError(fmt::format(
          "no {} among the files; expected a .grammar and an .algebra, or a .collage with both",
          grammar_ || collages_ ? "algebra" : "grammar"));
    evaluate_rules();
  }

  void show() {
    const Schedule given =
        options_.tables.empty() ? Schedule() : read_schedule(*grammar_, options_.tables);
    const Controls asked(session_.settings, options_, *grammar_, algebra_,
                         options_.tables.empty() ? algebra_.depth.value_or(4) : int(given.size()));
    // With --grow, whole results are shown tree by tree, and anything else step by step.
    const bool by_tree = asked.index && !asked.stepwise;
    const int last = by_tree ? *asked.index : asked.depth;
    const auto derive = [&](int step) {
      SingleSteps singly{std::size_t(step), step == asked.depth ? asked.single_steps : 0};
      const bool is_single = singly.left > 0;
      Derivation::Plan plan{is_single ? step + 1 : step};
      plan.full = asked.mode == "full" || (asked.mode.empty() && !grammar_->has_weights);
      plan.unfinished = asked.stepwise;
      if (asked.index) plan.index = by_tree ? step : *asked.index;
      if (grammar_->is_parallel) {
        plan.schedule = plan.index                ? enumerate_schedule(*grammar_, *plan.index)
                        : options_.tables.empty() ? schedule(asked, step)
                                                  : given;
        if (asked.stepwise || (!plan.index && !options_.tables.empty()))
          plan.schedule.resize(std::min<std::size_t>(plan.schedule.size(), step));
        plan.index.reset();
      }
      place(Derivation(*grammar_, std::move(plan)), is_single ? &singly : nullptr);
      *asked.step_is_whole = is_single && !singly.some_wait;
    };
    options_.word ? derive(options_.question.step_up_to(last)) : trace_.show_steps(last, derive);
  }

 private:
  Schedule schedule(const Controls& asked, int step) const {
    const kit::Random random = session_.random().at(~0ULL);
    if (asked.mode == "random" && !grammar_->is_paired && !grammar_->table_expression)
      return random_schedule(*grammar_, step, !asked.stepwise, random);
    return schedule_for(*grammar_, asked.stepwise ? asked.depth : step, random);
  }

  void read(const std::string& file) {
    const std::string extension = grammars::extension_of(file);
    if (extension != ".grammar" && extension != ".algebra" && extension != ".collage" &&
        extension != ".display") {
      throw UsageError(fmt::format(
          "cannot read {}: expected .grammar, .algebra or .collage, or one .es file", file));
    }
    const Node tree = grammars::language::Collage(grammars::Source::load(file));
    for (const Node& component : tree.all("component")) {
      if (const Node* algebra = component.find("algebra")) {
        algebra_.read(*algebra);
        has_algebra_ = true;
        continue;
      }
      const Node* generator = component.find("generator");
      if (generator != nullptr && generator->all("signature").size() == 3) {
        transducers_.emplace_back(*generator);
      } else if (generator != nullptr || component.has("collages")) {
        if (grammar_ || collages_)
          component.fail("a second grammar; expected one, and any number of transducers");
        if (generator != nullptr) grammar_.emplace(*generator);
        if (generator == nullptr) collages_ = component.at("collages");
      }
    }
  }

  /// Also finds every symbol that the algebra lacks, before anything is derived.
  void evaluate_rules() {
    if (!transducers_.empty()) {
      for (const auto& entry : transducers_.back().rules) {
        for (const Transducer::Rule& rule : entry.second)
          std::ignore = Value(rule.term, algebra_, session_.random());
      }
      return;
    }
    for (const TreeGrammar::Rule& argument : grammar_->arguments)
      values_.try_emplace(argument.number, argument.term, algebra_, session_.random());
    for (const TreeGrammar::Table& table : grammar_->tables) {
      for (std::size_t number = 0; number < table.size(); ++number) {
        if (grammar_->is_output[number]) algebra_.meaning(grammar_->nonterminals[number], 0);
        for (const TreeGrammar::Rule& rule : table[number])
          values_.try_emplace(rule.number, rule.term, algebra_, session_.random());
      }
    }
  }

  void foresee(const GrammarRules& rules) const {
    using State = Derivation::State;
    if (session_.options.shards == 1) rules.derivation.check_subtrees();
    const auto expand = [&](const State& state, kit::Random random, std::vector<State>& calls) {
      kit::Yield yield;
      const TreeGrammar::Rule* rule = rules.derivation.apply(state, random, calls);
      if (rule == nullptr) return yield;
      for (const Placed& part : values_.at(rule->number).parts) {
        yield.parts += session_.shapes[part.shape].parts > 0 ? 1 : 0;
        yield.sites += double(session_.shapes[part.shape].sites);
      }
      if (rules.is_shareable(state)) {
        // All of it is one part, so it is followed only to find whether it has any.
        yield.parts = std::min(yield.parts, 1.0);
        calls.resize(yield.parts > 0 || calls.empty() ? 0 : 1);
      }
      return yield;
    };
    kit::refuse_if_far_too_large(session_, rules.derivation.start(), expand);
  }

  void place(const Derivation& derivation, SingleSteps* singly) {
    if (transducers_.empty() && singly == nullptr && !options_.word) {
      GrammarRules rules{*grammar_, algebra_, values_, derivation};
      if (!trace_.is_wanted()) foresee(rules);
      return kit::TracingDeriver(trace_, rules).place(derivation.start());
    }
    Tree tree = tree_of(*grammar_, derivation, session_, singly);
    std::uint64_t stage = 1;
    for (const Transducer& transducer : transducers_)
      tree = transducer.apply(tree, session_.random().at(~stage++), session_);
    if (options_.word) return print_tree(tree);
    TreeRules rules{tree, algebra_, rule_heads(*grammar_, transducers_)};
    kit::TracingDeriver(trace_, rules).place(0);
  }

  kit::Session& session_;
  const Options& options_;
  kit::Trace trace_{session_, options_.question};
  Algebra algebra_;
  bool has_algebra_ = false;
  /// A collage grammar waits for the algebra, whose parts it uses.
  std::optional<Node> collages_;
  std::optional<TreeGrammar> grammar_;
  std::vector<Transducer> transducers_;
  std::map<std::size_t, Value> values_;
};

}  // namespace

void run(kit::Session& session, const Options& options) {
  const auto& files = session.options.files;
  if (session.options.list && !files.empty())
    return fmt::print("{}\n", std::filesystem::path(files[0]).stem().string());
  if (files.size() == 1 && grammars::extension_of(files[0]) == ".es") {
    if (options.word) throw UsageError("--word: EisenScript derives no tree");
    kit::Trace trace(session, options.question);
    return eisen::show(eisen::read_script(files[0], session), trace);
  }
  Collage(session, options).show();
}

}  // namespace collage
