/* ONI for C. docs/oni.md gives the meaning of the commands, and docs/extending.md an example.
   A connection belongs to the thread that made it. */
#ifndef ANIMALAB_ONI_H
#define ANIMALAB_ONI_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
/* NOLINTBEGIN(modernize-*, readability-identifier-naming, performance-enum-size): this is C. */

typedef struct oni_connection oni_connection;

/* The three grades of error. After the first, the connection is as good as before. */
enum { ONI_BAD_MESSAGE = -1, ONI_HUNG_UP = -2, ONI_BROKEN = -3 };
/* With this flag, a command is not sent before a tick, oni_recv(), or 64 kB of others. */
enum { ONI_BUFFERED = 1 };
enum { ONI_TEX_RGB = 3, ONI_TEX_RGBA = 4 };
#define ONI_END_OF_STREAM 4294967295U

/* Every array is counted. One that is all zero is empty. */
#define ONI_ARRAY(name, type) \
  typedef struct {            \
    type const* items;        \
    size_t count;             \
  } name /* NOLINT(bugprone-macro-parentheses) */

/* Column by column. */
typedef struct {
  double m[16];
} oni_matrix;
typedef struct {
  double x, y, z;
  int textured;
  double s, t;
} oni_point;
ONI_ARRAY(oni_names, const char*);
ONI_ARRAY(oni_bytes, void);
ONI_ARRAY(oni_trafos, oni_matrix);
ONI_ARRAY(oni_trafo_lists, oni_trafos);
ONI_ARRAY(oni_polygon, oni_point);
ONI_ARRAY(oni_polygons, oni_polygon);

/* Any may be NULL. What they are given lives until they return. They may send, but not receive. */
typedef struct {
  void (*rx_NTset)(oni_connection*, void* data, oni_names nonterminals);
  void (*rx_addPrim)(oni_connection*, void* data, const char* name, oni_polygons,
                     oni_names textures);
  void (*rx_combPrim)(oni_connection*, void* data, const char* name, oni_names primitives,
                      oni_trafo_lists);
  void (*rx_createTex)(oni_connection*, void* data, const char* name, uint32_t height,
                       uint32_t width, oni_bytes, uint32_t type);
  void (*rx_loadTex)(oni_connection*, void* data, const char* name, const char* path);
  void (*rx_create)(oni_connection*, void* data, const char* name, const char* primitive,
                    oni_trafos, oni_names nonterminals, oni_trafo_lists);
  void (*rx_modify)(oni_connection*, void* data, const char* name, oni_trafos);
  void (*rx_set)(oni_connection*, void* data, const char* name, const char* primitive,
                 const oni_trafos*, const oni_names* nonterminals, const oni_trafo_lists*);
  void (*rx_destroy)(oni_connection*, void* data, const char* name, uint32_t type);
  void (*rx_createComp)(oni_connection*, void* data, const char* name, oni_names entities);
  void (*rx_start)(oni_connection*, void* data);
  void (*rx_pause)(oni_connection*, void* data);
  void (*rx_stop)(oni_connection*, void* data);
  void (*rx_faster)(oni_connection*, void* data);
  void (*rx_slower)(oni_connection*, void* data);
  void (*rx_tick)(oni_connection*, void* data, uint32_t type);
  void (*rx_createMany)(oni_connection*, void* data, const char* name, const char* primitive,
                        const char* layout, oni_bytes places, const oni_bytes* colours);
  void (*rx_paint)(oni_connection*, void* data, const char* name, const char* texture);
  /* Gets the text of every command that no callback above has taken. */
  void (*rx_text)(oni_connection*, void* data, const char* text);
} oni_callbacks;

/* These give NULL on failure. `callbacks` may be NULL, and is copied. */
oni_connection* oni_makeconnect(const char* host, int port, unsigned flags,
                                const oni_callbacks* callbacks);
/* Waits for one peer, on loopback. */
oni_connection* oni_getconnect(int port, unsigned flags, const oni_callbacks* callbacks);
/* Goes where a generator's options say: -h HOST, -p PORT, or "--out -". Others are ignored. */
oni_connection* oni_open(int argc, char* const* argv, unsigned flags,
                         const oni_callbacks* callbacks);
/* Ends the stream, waits until all is written, and frees it. NULL closes all of this thread's. */
int oni_closeconnect(oni_connection*);

/* Calls the callbacks for at most `most` commands, and waits `milliseconds` for them; a negative
   time waits for all. NULL receives on all connections. Gives their number, or an error. */
int oni_recv(oni_connection*, void* data, int most, int milliseconds);
/* The cause of this thread's last error. */
const char* oni_error(void);

/* These give 0 or an error, and wait while the receiver is behind. */
int oni_NTset(oni_connection*, oni_names nonterminals);
int oni_addPrim(oni_connection*, const char* name, oni_polygons polygons, oni_names textures);
int oni_combPrim(oni_connection*, const char* name, oni_names primitives, oni_trafo_lists trafos);
int oni_createTex(oni_connection*, const char* name, uint32_t height, uint32_t width,
                  oni_bytes pixels, uint32_t type);
int oni_loadTex(oni_connection*, const char* name, const char* path);
int oni_create(oni_connection*, const char* name, const char* primitive, oni_trafos trafos,
               oni_names nonterminals, oni_trafo_lists site_trafos);
int oni_modify(oni_connection*, const char* name, oni_trafos trafos);
/* What is NULL stays as it is. */
int oni_set(oni_connection*, const char* name, const char* primitive, const oni_trafos* trafos,
            const oni_names* nonterminals, const oni_trafo_lists* site_trafos);
int oni_destroy(oni_connection*, const char* name, uint32_t type);
int oni_createComp(oni_connection*, const char* name, oni_names entities);
int oni_start(oni_connection*);
int oni_pause(oni_connection*);
int oni_stop(oni_connection*);
int oni_faster(oni_connection*);
int oni_slower(oni_connection*);
int oni_tick(oni_connection*, uint32_t type);
int oni_createMany(oni_connection*, const char* name, const char* primitive, const char* layout,
                   oni_bytes places, const oni_bytes* colours);
int oni_paint(oni_connection*, const char* name, const char* texture);
/* A material to paint with: red, green, blue and alpha to 1, and as in "metal roughness=0.2". */
int oni_material(oni_connection*, const char* name, double red, double green, double blue,
                 double alpha, const char* made_of);
/* Any command, as its text. It is checked first. */
int oni_text(oni_connection*, const char* text);

/* NOLINTEND(modernize-*, readability-identifier-naming, performance-enum-size) */
#ifdef __cplusplus
}
#endif
#endif
