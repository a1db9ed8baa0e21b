/* relay IN OUT: receives on one port through the typed callbacks, and sends it all on to another.
 */
#include <oni.h>
#include <stdio.h>
#include <stdlib.h>

/* Each callback calls the remote function of the same name. */
#define RELAY(name, ...) static void name(oni_connection* from, void* to __VA_ARGS__)
#define AND(...) , __VA_ARGS__
typedef const char* text;

/* clang-format off */
RELAY(NTset, AND(oni_names a)) { oni_NTset(to, a); }
RELAY(addPrim, AND(text a, oni_polygons b, oni_names c)) { oni_addPrim(to, a, b, c); }
RELAY(combPrim, AND(text a, oni_names b, oni_trafo_lists c)) { oni_combPrim(to, a, b, c); }
RELAY(createTex, AND(text a, uint32_t b, uint32_t c, oni_bytes d, uint32_t e)) {
  oni_createTex(to, a, b, c, d, e);
}
RELAY(loadTex, AND(text a, text b)) { oni_loadTex(to, a, b); }
RELAY(create, AND(text a, text b, oni_trafos c, oni_names d, oni_trafo_lists e)) {
  oni_create(to, a, b, c, d, e);
}
RELAY(modify, AND(text a, oni_trafos b)) { oni_modify(to, a, b); }
RELAY(set, AND(text a, text b, const oni_trafos* c, const oni_names* d, const oni_trafo_lists* e)) {
  oni_set(to, a, b, c, d, e);
}
RELAY(destroy, AND(text a, uint32_t b)) { oni_destroy(to, a, b); }
RELAY(createComp, AND(text a, oni_names b)) { oni_createComp(to, a, b); }
RELAY(start, ) { oni_start(to); }
RELAY(pause, ) { oni_pause(to); }
RELAY(stop, ) { oni_stop(to); }
RELAY(faster, ) { oni_faster(to); }
RELAY(slower, ) { oni_slower(to); }
RELAY(tick, AND(uint32_t a)) { oni_tick(to, a); }
RELAY(createMany, AND(text a, text b, text c, oni_bytes d, const oni_bytes* e)) {
  oni_createMany(to, a, b, c, d, e);
}
RELAY(paint, AND(text a, text b)) { oni_paint(to, a, b); }
RELAY(other, AND(text a)) { printf("text %s\n", a); oni_text(to, a); }
/* clang-format on */

int main(int argc, char** argv) {
  const oni_callbacks all = {NTset,  addPrim, combPrim,   createTex, loadTex, create, modify,
                             set,    destroy, createComp, start,     pause,   stop,   faster,
                             slower, tick,    createMany, paint,     other};
  if (argc != 3) return 2;
  oni_connection* to = oni_makeconnect("localhost", atoi(argv[2]), 0, NULL);
  oni_connection* from = oni_getconnect(atoi(argv[1]), 0, &all);
  if (to == NULL || from == NULL) return 1;
  for (int result = 0; result >= ONI_BAD_MESSAGE;) {
    result = oni_recv(from, to, 5, -1);
    if (result < 0)
      puts(result == ONI_BAD_MESSAGE ? "BAD_MESSAGE"
           : result == ONI_HUNG_UP   ? "HUNG_UP"
                                     : "BROKEN");
  }
  return oni_closeconnect(NULL);
}
