#include "viewer/text/document.hpp"

#include "tests/folder.hpp"
#include "tests/unit.hpp"

namespace document_test {

using namespace viewer;

struct Disk : test::Folder {
  Document open(const std::string& name = "a.es") const { return {path(name), journal}; }

  Journal journal{path("journal")};
  std::string file = write("a.es", "box\n");
};

void append(Document& document, const std::string& text) {
  const std::size_t end = document.buffer.text().size();
  document.buffer.replace({end, end}, text);
  document.keep_safe();
}

TEST_CASE_METHOD(Disk, "only saving changes the file, and undoing past it is a change again") {
  Document document = open();
  append(document, "cone");
  CHECK(document.is_modified());
  CHECK(read("a.es") == "box\n");
  CHECK(document.save());
  document.look_at_disk();
  CHECK(read("a.es") == "box\ncone");
  CHECK(document.buffer.text() == "box\ncone");
  CHECK_FALSE(document.is_modified());
  document.buffer.undo();
  CHECK(document.is_modified());
}

TEST_CASE_METHOD(Disk, "an unchanged text follows its file, even through a moment without one") {
  Document document = open();
  std::filesystem::remove(file);
  document.look_at_disk();
  CHECK(document.is_modified());
  write("a.es", "sphere\n");
  document.look_at_disk();
  CHECK(document.buffer.text() == "sphere\n");
  CHECK_FALSE(document.is_modified());
  document.buffer.undo();
  CHECK(document.buffer.text() == "box\n");
}

TEST_CASE_METHOD(Disk, "changes on both sides are a conflict, in which neither is lost") {
  Document document = open();
  append(document, "cone");
  // Of the same size and time, so that only its content gives it away.
  const auto written = std::filesystem::last_write_time(file);
  write("a.es", "dot\n");
  std::filesystem::last_write_time(file, written);
  CHECK_FALSE(document.save());
  CHECK(document.has_conflict());
  CHECK(read("a.es") == "dot\n");
  CHECK(document.buffer.text() == "box\ncone");
  SECTION("the file is taken") {
    document.revert();
    CHECK(document.buffer.text() == "dot\n");
    document.buffer.undo();
    CHECK(document.save());
  }
  SECTION("the text is saved over it") { document.save_as(file); }
  SECTION("the other program takes its change back") {
    write("a.es", "box\n");
    CHECK(document.save());
  }
  CHECK(read("a.es") == "box\ncone");
  CHECK_FALSE(document.has_conflict());
}

TEST_CASE_METHOD(Disk, "unsaved text outlasts its process") {
  {
    Document crashed = open();
    append(crashed, "\"ä\"\n\n");
  }
  CHECK(journal.files() == std::vector<std::filesystem::path>{file});
  SECTION("and is gone from the journal once it is saved or dropped") {
    Document again = open();
    CHECK(again.buffer.text() == "box\n\"ä\"\n\n");
    CHECK(again.is_recovered());
    CHECK_FALSE(again.has_conflict());
    const int way = GENERATE(0, 1, 2);
    if (way == 0) again.save();
    if (way == 1) again.revert();
    if (way == 2) again.buffer.undo();
    again.keep_safe();
    CHECK(journal.files().empty());
  }
  SECTION("and conflicts with a file that has changed since, however often it is opened") {
    write("a.es", "dot\n");
    Document again = open();
    append(again, "more");
    CHECK(again.has_conflict());
    CHECK(open().has_conflict());
  }
}

TEST_CASE_METHOD(Disk, "a file keeps its line ends, and is not written without a change") {
  write("a.es", "// \xe4\r\nbox\r\n");
  Document document = open();
  CHECK(document.buffer.text() == "// ä\nbox\n");
  CHECK(document.save());
  CHECK(read("a.es") == "// \xe4\r\nbox\r\n");
  append(document, "cone\n");
  CHECK(document.save());
  CHECK(read("a.es") == "// ä\r\nbox\r\ncone\r\n");
}

TEST_CASE_METHOD(Disk, "a save that fails loses nothing") {
  Document document = open();
  append(document, "cone");
  CHECK_THROWS_AS(document.save_as(path("nowhere/b.es")), std::system_error);
  CHECK(document.path() == file);
  CHECK(open().buffer.text() == "box\ncone");
}

TEST_CASE_METHOD(Disk, "a new document has no file until it is saved") {
  const std::string name = "a \"new\"\none.es";
  Document document(path(name), journal, "start\n");
  CHECK_FALSE(document.is_modified());
  append(document, "on");
  CHECK_FALSE(std::filesystem::exists(path(name)));
  CHECK(Document(path(name), journal, "start\n").buffer.text() == "start\non");
  CHECK(document.save());
  CHECK(read(name) == "start\non");
  CHECK_FALSE(document.is_new());
}

}  // namespace document_test
