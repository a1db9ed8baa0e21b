#include <thread>
#include "tests/unit.hpp"

#include "oni/child.hpp"
#include "tests/folder.hpp"

TEST_CASE("a child with a grace finishes its tidying after it is dropped", "[threads]") {
  const test::Folder folder;
  oni::Loop loop;
  {
    // It cannot finish before it has been dropped, since its leave comes only after that.
    const char* script =
        "trap 'until [ -e leave ]; do sleep 0.05; done; echo >tidy; exit' TERM; "
        "echo ready; exec >/dev/null 2>&1; while :; do sleep 0.05; done";
    const oni::Child child(loop, {.command = {"/bin/sh", "-c", script},
                                  .folder = folder.path(""),
                                  .text_output = true,
                                  .on_line = [&](const std::string&) { loop.stop(); },
                                  .grace = oni::Seconds(60)});
    loop.run();
  }
  folder.write("leave", "");
  for (int i = 0; i < 3000 && folder.read("tidy").empty(); ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  CHECK(folder.read("tidy") == "\n");
}
