// Linked into the viewer under the sanitizers. If Mesa's driver were unloaded, the memory that its
// globals hold would count as leaked, and no report could name the library.

extern "C" int dlclose(void* /*library*/) { return 0; }
