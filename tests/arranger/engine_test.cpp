#include "tests/unit.hpp"

#include "arranger/engine/engine.hpp"
#include "arranger/engine/queue.hpp"
#include "arranger/operators/operators.hpp"
#include "arranger/operators/wishes.hpp"
#include "base/text.hpp"

using namespace arranger;

namespace {

/// A letter is an entity, a digit a tick, '*' a batch of three, '~' a wait until all else has come
/// to a halt, '!' a failure, and '@' a wish for a camera and a look.
class Script : public Operator {
 public:
  explicit Script(Context& context) : context_(context), left_(context.values().text("Text")) {}

  void work() override {
    for (; !wait_ && context_.can_send(); left_.erase(0, 1)) {
      if (left_.empty()) return context_.finish();
      play(left_[0]);
    }
  }

 private:
  void play(char c) {
    if (c == '!') throw std::runtime_error("as scripted");
    if (c == '~') {
      wait_ = context_.loop().after(oni::Seconds(0.01), [this] {
        wait_.reset();
        context_.wake();
      });
    } else if (c == '@') {
      context_.send({oni::View{.wishes = {"camera=1,2,3", "look=night"}}});
    } else if (c == '*') {
      context_.send({oni::CreateMany{"m", "@cube", "shift", oni::Data::pack(std::vector(9, 0.F))}});
    } else if (std::isdigit(c) != 0) {
      context_.send({oni::Tick{std::uint32_t(c - '0')}});
    } else {
      context_.send({oni::Create{std::string(1, c), "@cube"}});
    }
  }

  Context& context_;
  std::string left_;
  oni::Pending wait_;
};

class Collector : public Operator {
 public:
  Collector(Context& context, std::vector<oni::Command>& taken)
      : context_(context), taken_(taken) {}

  void work() override {
    while (context_.peek(0) != nullptr) {
      Message message = context_.take(0);
      if (oni::is_end(message.command)) return context_.finish();
      view_.pass(std::move(message), [&](oni::Command&& one) { taken_.push_back(std::move(one)); });
    }
  }

 private:
  Context& context_;
  std::vector<oni::Command>& taken_;
  ViewMerger view_;
};

/// Runs a worksheet whose node Out collects. Each path lists nodes that streams join in turn.
struct Outcome {
  Outcome(std::string text, const std::vector<std::string>& paths, bool paced = false,
          RunOptions options = {}) {
    Catalogue catalogue;
    add_modifiers(catalogue);
    add_combiner(catalogue);
    add_substitutor(catalogue);
    catalogue.add({"Script", Role::generator, "", {{"Text"}}, [this](Context& context) {
                     watched = context.is_watched();
                     return std::make_unique<Script>(context);
                   }});
    catalogue.add({.name = "Collector",
                   .role = Role::consumer,
                   .make = [this](Context& c) { return std::make_unique<Collector>(c, commands); },
                   .paced = paced});
    text += "Collector Out {};";
    for (const std::string& path : paths) {
      const auto names = base::split_words(path);
      for (std::size_t i = 1; i < names.size(); ++i)
        text += "Stream s { Source = " + names[i - 1] + "; Destination = " + names[i] + "; };";
    }
    oni::Loop loop;
    const Engine engine(loop, Worksheet::parse({"test", text}), catalogue, options,
                        {.on_finished = [&](bool has_failed) {
                          failed = has_failed;
                          loop.stop();
                        }});
    loop.run();
  }

  /// The last letter of each entity, and '|' for each tick, with its type unless that is 0.
  std::string order() const {
    std::string text;
    for (const oni::Command& command : commands) {
      oni::dispatch(
          command, [&](const oni::Create& c) { text += c.name.back(); },
          [&](const oni::Tick& c) { text += c.type == 0 ? "|" : "|" + std::to_string(c.type); });
    }
    return text;
  }

  std::vector<oni::Command> commands;
  bool watched = false;
  bool failed = false;
};

Outcome combined(const std::string& type, const std::vector<std::string>& scripts, int tick = 0) {
  std::string text =
      "StreamCombiner C { Type = " + type + "; TickType = " + std::to_string(tick) + "; };";
  std::vector<std::string> paths{"C Out"};
  for (const std::string& script : scripts) {
    const std::string name = "G" + std::to_string(paths.size());
    text.append("Script ").append(name).append(" { Text = '").append(script).append("'; };");
    paths.push_back(name + " C");
  }
  return {text, paths};
}

}  // namespace

TEST_CASE("waitForObject takes one entity of each inlet in turn, however late") {
  CHECK(combined("waitForObject", {"abcd", "xy"}).order() == "axbycd");
  CHECK(combined("waitForObject", {"~a~b", "xyz"}).order() == "axbyz");
  CHECK(combined("waitForObject", {"", "x0y", "ab"}).order() == "xa|yb");
  CHECK(combined("waitForObject", {"*a", "wxyz"}).order() == "0w1x2yaz");
}

TEST_CASE("tickWise makes one tick of a round") {
  CHECK(combined("tickWise", {"ab0c0d0", "x0yz0"}).order() == "abx|cyz|d|");
  CHECK(combined("tickWise", {"~a0~b0", "x0y0z0"}).order() == "ax|by|z|");
  CHECK(combined("tickWise", {"a0b", "x0y0", ""}).order() == "ax|by|");
  CHECK(combined("tickWise", {"a5b0", "x0y0"}).order() == "ax|by|");
  CHECK(combined("tickWise", {"a0b2c3", "x3y2"}, 2).order() == "abx|2cy|2");
}

TEST_CASE("tickWiseStrict ends a turn only at its own type of tick") {
  CHECK(combined("tickWiseStrict", {"a5b0c0", "x0y0"}).order() == "abx|cy|");
  CHECK(combined("tickWiseStrict", {"a0", "~x0~y0"}).order() == "ax|y|");
  CHECK(combined("tickWiseStrict", {"a0b2c3d2", "x3y2z2"}, 2).order() == "abxy|2cdz|2");
}

TEST_CASE("bufferWise lets no inlet crowd out another") {
  const std::string order = combined("bufferWise", {std::string(200, 'a'), "x"}).order();
  CHECK(order.size() == 201);
  CHECK(order.find('x') <= 64);
}

TEST_CASE("a failed inlet drops out, and the run says so") {
  const Outcome outcome = combined("tickWise", {"a0b!", "x0y0z0"});
  CHECK(outcome.order() == "ax|by|z|");
  CHECK(outcome.failed);
  CHECK(!combined("tickWise", {"a0b"}).failed);
}

TEST_CASE("the type of the consumer says whether generators are paced") {
  for (const bool paced : {false, true})
    CHECK(Outcome("Script G {}; Rotator R {};", {"G R Out"}, paced).watched == paced);
}

TEST_CASE("a run ends at its limit of ticks") {
  CHECK(Outcome("Script G { Text = a0b0c0; };", {"G Out"}, false, {.ticks = 2}).order() == "a|b|");
}

TEST_CASE("a fork that joins again loses nothing through queues of one byte") {
  const std::string many(50, 'a');
  const Outcome outcome("Arranger A { defaultBufferSize = 1; }; Script G { Text = " + many +
                            "0b0; }; Multiplier M {}; StreamCombiner C { Type = tickWise; };",
                        {"G M C Out", "M C"});
  CHECK(outcome.order() == many + many + "|bb|");
}

TEST_CASE("a queue gives back in order what it has spilled, and its scene after a rewind") {
  Queue queue(1, true);
  const auto take = [&] {
    return queue.peek() == nullptr ? "" : std::get<oni::Create>(queue.take().command).name;
  };
  queue.push({oni::Create{"a", "@cube"}});
  CHECK(queue.full());
  queue.extend();
  CHECK(!queue.full());
  for (const char* name : {"b", "c"}) queue.push({oni::Create{name, "@cube"}});
  CHECK(take() == "a");
  CHECK(take() == "b");
  queue.rewind();
  for (const char* name : {"a", "b", "c", ""}) CHECK(take() == name);
}

TEST_CASE("wishes pass every operator, and a camera only those that leave the scene in place") {
  const auto wishes = [](const std::string& node, std::vector<std::string> paths = {}) {
    paths.emplace_back("G N Out");
    const Outcome outcome("Script G { Text = @a; }; Script H { Text = b; };" + node, paths);
    const auto view = std::ranges::find_if(outcome.commands, oni::is<oni::View>);
    REQUIRE(view != outcome.commands.end());
    return base::join(std::get<oni::View>(*view).wishes, " ");
  };
  for (const std::string type :
       {"Rotator", "ColorModifier", "Multiplier", "StreamCombiner", "NonterminalSubstitutor"})
    CHECK(wishes(type + " N {};") == "look=night camera=1,2,3");
  CHECK(wishes("Translator N { xVector = 9; };") == "look=night");
  CHECK(wishes("StreamCombiner N {};", {"H N"}) == "look=night");
}

TEST_CASE("the views of several generators merge by name, and go when their scene does") {
  const std::string first = ".A";
  const std::string second = ".B";
  ViewMerger merger;
  std::vector<oni::View> sent;
  const auto pass = [&](const oni::Command& command, const std::string& scope) {
    sent.clear();
    merger.pass({command, &scope}, [&](oni::Command&& one) {
      if (oni::is<oni::View>(one)) sent.push_back(std::get<oni::View>(one));
    });
  };
  merger.set_own_wishes({"tone=none"});
  pass(oni::View{"#000000", {}, {"sun=none", "tone=filmic"}}, second);
  CHECK(sent == std::vector<oni::View>{{"#000000"}, {{}, {}, {"sun=none", "tone=none"}}});
  pass(oni::View{.wishes = {"sun=0,1,0"}}, first);
  CHECK(sent == std::vector<oni::View>{{{}, {}, {"sun=0,1,0", "tone=none"}}});
  pass(oni::Clear{}, first);
  pass(oni::Clear{}, second);
  pass(oni::Tick{}, second);
  CHECK(sent == std::vector<oni::View>{{}, {{}, {}, {"tone=none", "sun="}}});
}
