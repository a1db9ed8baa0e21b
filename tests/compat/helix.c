/* A helix of 200 balls. Build it with: cc helix.c $(pkg-config --cflags --libs anima-oni) -lm */
#include <math.h>
#include <oni.h>
#include <stdio.h>

int main(int argc, char** argv) {
  oni_connection* out = oni_open(argc, argv, ONI_BUFFERED, NULL);
  int error = out == NULL;
  for (int i = 0; i < 200 && !error; ++i) {
    const oni_matrix place = {
        {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 4 * cos(i / 5.0), i / 15.0, 4 * sin(i / 5.0), 1}};
    char name[16];
    snprintf(name, sizeof name, "ball%d", i);
    error = oni_create(out, name, "@sphere", (oni_trafos){&place, 1}, (oni_names){0},
                       (oni_trafo_lists){0}) ||
            oni_tick(out, 0);
  }
  if (!error && oni_closeconnect(out) == 0) return 0;
  fprintf(stderr, "helix: %s\n", oni_error());
  return 1;
}
