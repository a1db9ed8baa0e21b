/* listed_relay IN OUT: as relay.c, with the handbook's interface. */
#include <ONIinterface.h>

#define RELAY(name, ...) static void name(connection from, void* to __VA_ARGS__)
#define AND(...) , __VA_ARGS__
typedef const char** names;

/* clang-format off */
RELAY(NTset, AND(char** a)) { oni_NTset(to, (names)a); }
RELAY(addPrim, AND(char* a, point*** b, char** c)) { oni_addPrim(to, a, b, (names)c); }
RELAY(combPrim, AND(char* a, char** b, transformation*** c)) { oni_combPrim(to, a, (names)b, c); }
RELAY(createTex, AND(char* a, int b, int c, unsigned char* d, int e)) {
  oni_createTex(to, a, b, c, d, e);
}
RELAY(loadTex, AND(char* a, char* b)) { oni_loadTex(to, a, b); }
RELAY(create, AND(char* a, char* b, transformation** c, char** d, transformation*** e)) {
  oni_create(to, a, b, c, (names)d, e);
}
RELAY(modify, AND(char* a, transformation** b)) { oni_modify(to, a, b); }
RELAY(set, AND(char* a, char* b, transformation** c, char** d, transformation*** e)) {
  oni_set(to, a, b, c, (names)d, e);
}
RELAY(destroy, AND(char* a, int b)) { oni_destroy(to, a, b); }
RELAY(createComp, AND(char* a, char** b)) { oni_createComp(to, a, (names)b); }
RELAY(start, ) { oni_start(to); }
RELAY(pause, ) { oni_pause(to); }
RELAY(stop, ) { oni_stop(to); }
RELAY(faster, ) { oni_faster(to); }
RELAY(slower, ) { oni_slower(to); }
RELAY(tick, AND(unsigned a)) { oni_tick(to, a); }
/* clang-format on */

int main(int argc, char** argv) {
  const struct callbacks none = {0};
  const struct callbacks all = {NTset,  addPrim, combPrim, createTex,  loadTex, create,
                                modify, set,     destroy,  createComp, start,   pause,
                                stop,   faster,  slower,   tick};
  if (argc != 3) return 2;
  connection to = oni_makeconnect("localhost", atoi(argv[2]), 0, none);
  connection from = get_connect(atoi(argv[1]), 0, all);
  if (to == NULL || from == NULL) return 1;
  transformation*** lists = calloc(2, sizeof *lists);
  lists[0] = calloc(2, sizeof **lists);
  lists[0][0] = malloc(sizeof ***lists);
  oni_free_trafo_list_list(lists);
  int result = 0;
  while (result >= ONI_BAD_MESSAGE) result = oni_recv(from, to, 20, -1);
  if (result == ONI_HUNG_UP) puts("hung up");
  return oni_closeconnect(0);
}
