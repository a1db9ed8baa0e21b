#include <atomic>

#include "base/atomic_file.hpp"
#include "tests/folder.hpp"
#include "tests/unit.hpp"
#include "viewer/model/layout.hpp"
#include "viewer/model/messages.hpp"
#include "viewer/model/selection.hpp"

namespace window_test {

using namespace viewer;

TEST_CASE("the panels and the picture fill the window, and none covers another") {
  const auto [width, height, em] = GENERATE(table<float, float, float>(
      {{1024, 640, 16}, {1281, 719, 16}, {2048, 1280, 32}, {400, 300, 16}}));
  const unsigned open = GENERATE(range(0U, 32U));
  Preferences preferences;
  preferences.text_width = GENERATE(16.0F, 28.0F, 200.0F);
  const Panes panes{
      true, (open & 1) != 0, (open & 2) != 0, (open & 4) != 0, (open & 8) != 0, (open & 16) != 0};
  const Layout layout = lay_out(width, height, em, em * 1.375F, panes, preferences);
  const std::array all{layout.menu,    layout.gallery,  layout.editor,
                       layout.picture, layout.timeline, layout.source,
                       layout.streams, layout.status,   layout.word};
  float area = 0;
  int overlaps = 0;
  for (const Rect& a : all) {
    area += a.width * a.height;
    for (const Rect& b : all) {
      overlaps += int(&a != &b && std::max(a.left, b.left) < std::min(a.right(), b.right()) &&
                      std::max(a.top, b.top) < std::min(a.bottom(), b.bottom()));
    }
  }
  CHECK(overlaps == 0);
  CHECK(area == width * height);
  CHECK(layout.picture.width >= width / 3 - 1);
  CHECK(layout.source.is_empty() != panes.source);
  CHECK(lay_out(width, height, em, em, {.any = false}, preferences).picture ==
        Rect{0, 0, width, height});
}

TEST_CASE("preferences come back as they were, and nonsense is passed over") {
  const test::Folder folder;
  Preferences mine{.text_share = 0.7F, .text_size = 21};
  for (const char* file : {"/a b/ä.es", "/c.es", "/a b/ä.es"}) mine.remember(file);
  mine.save(folder.path("new/window"));
  CHECK(Preferences::load(folder.path("new/window")) == mine);
  CHECK(mine.recent == std::vector<std::filesystem::path>{"/a b/ä.es", "/c.es"});
  CHECK(Preferences::load(
            folder.write("odd", "text_size 1e9\r\nleft_width nan\ntext_share\nwho 1\n")) ==
        Preferences{.text_size = 48});
}

TEST_CASE("a message's grade comes from its head, and a note does not hide an error") {
  Messages messages;
  const Messages::Time now{};
  messages.say("Saved error.es", now);
  CHECK(messages.current()->grade == Messages::Grade::note);
  messages.say("a.es:1:1: warning: unknown key 'x: error: '", now);
  CHECK(messages.current()->grade == Messages::Grade::warning);
  messages.say("error: no room", now);
  messages.say("Saved error.es", now);
  CHECK(messages.current()->text == "error: no room");
  CHECK(messages.all().size() == 3);
  CHECK(messages.expire(now + std::chrono::minutes(1)));
  CHECK_FALSE(messages.current());
}

TEST_CASE("a part is picked by the name that it had in the step that is shown") {
  const test::Folder folder;
  base::AtomicFile file(folder.path("steps.oni"));
  for (const oni::Command& command : std::vector<oni::Command>{
           oni::Create{"old", "@cube"}, oni::Tick{}, oni::Destroy{"old"},
           oni::Create{"new", "@cube"}, oni::Tick{}, oni::Tick{oni::end_of_stream}})
    file.write_frame(command);
  file.commit();
  std::atomic<unsigned> changes = 0;
  Receiver receiver({.headless = true, .time = 0, .files = {folder.path("steps.oni")}}, [&] {
    ++changes;
    changes.notify_one();
  });
  for (unsigned seen = changes; !receiver.is_finished(); seen = changes) changes.wait(seen);

  Player::Frame frame;
  Selection selection(receiver, frame);
  const auto pick_at = [&](double time) {
    frame = Player().at(receiver.snapshot(true), time);
    selection.pick(scene::pick(*frame.root, {{0, 0, 5}, {0, 0, -1}}, false));
    return selection.picked ? selection.picked->entity : "";
  };
  const scene::Affine up = scene::translation({0, 3, 0});
  CHECK(pick_at(0) == "old");
  CHECK(selection.part());
  CHECK_THROWS_WITH(selection.move(up), Catch::Contains("earlier step"));
  CHECK(pick_at(0.5) == "new");
  selection.move(up);
  CHECK(selection.part()->centre().y() == 3);
  CHECK(pick_at(0.5).empty());
  CHECK(pick_at(0) == "old");
}

}  // namespace window_test
