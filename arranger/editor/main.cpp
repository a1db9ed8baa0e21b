#include <QApplication>
#include <QScreen>

#include "arranger/editor/window.hpp"
#include "arranger/operators/operators.hpp"
#include "base/command_line.hpp"

int main(int argc, char** argv) {
  return base::run_program(argc, argv, [&](const std::vector<std::string>& arguments) {
    std::vector<std::string> files;
    bool run = false;
    base::CommandLine line("anima-arranger", "Edits and runs worksheets.");
    line.positional("FILE.arr", files, "The worksheet to open");
    line.flag("--run", run, "Run it at once");
    if (!line.parse(arguments)) return 0;
    if (files.size() > 1) throw base::UsageError("expected one worksheet at most");
    if (std::ranges::all_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                            qEnvironmentVariableIsEmpty)) {
      throw std::runtime_error("there is no display; anima-run runs a worksheet without one");
    }
    const arranger::Catalogue catalogue = arranger::load_operators(base::tell);
    int count = 1;
    const QApplication application(count, argv);
    arranger::editor::Window window(catalogue);
    if (!files.empty()) window.open(files[0]);
    window.resize(window.size().boundedTo(window.screen()->availableSize()));
    window.show();
    if (const char* file = std::getenv("ANIMA_ARRANGER_CONTROLS")) window.list_controls_in(file);
    run ? window.run() : window.offer_recovery();
    return QApplication::exec();
  });
}
