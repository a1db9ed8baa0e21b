// What programs need under the sanitizers if they use Mesa or Qt, which are built without them.

/// If Mesa's driver were unloaded, the memory that its globals hold would count as leaked.
extern "C" int dlclose(void* /*library*/) { return 0; }

/// Their own threads meet through atomics that the sanitizer cannot see. Only the calls that
/// these libraries make themselves are ignored.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" const char* __tsan_default_suppressions() {
  return "called_from_lib:swrast_dri.so\n"
         "called_from_lib:libglib-2.0.so\n"
         "called_from_lib:libQt6Core.so\n"
         "called_from_lib:libQt6Gui.so\n"
         "called_from_lib:libQt6Test.so\n";
}
