/* ONI for C as the AnimaLab handbook spells it: a layer over oni.h, whose errors and flags hold.
   A list is an array of pointers that ends with NULL. NULL itself is an empty one. */
#ifndef ANIMALAB_ONI_INTERFACE_H
#define ANIMALAB_ONI_INTERFACE_H

/* The handbook's programs count on these two. */
#include <stdio.h>
#include <stdlib.h>

#ifndef ANIMALAB_ONI_H
#include <oni.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif
/* NOLINTBEGIN(modernize-*, readability-identifier-naming, performance-enum-size): this is C. */

typedef oni_connection* connection;
typedef oni_matrix transformation;
typedef oni_point point;

enum { SIMPLE_DESTROY = 0, TEX_TYPE_RGB = 3, TEX_TYPE_RGBA = 4 };

/* Any may be NULL. What they are given lives until they return. */
struct callbacks {
  void (*rx_NTset)(connection, void* data, char** nts);
  void (*rx_addPrim)(connection, void* data, char* name, point*** corners, char** textures);
  void (*rx_combPrim)(connection, void* data, char* name, char** prims, transformation*** trafos);
  void (*rx_createTex)(connection, void* data, char* name, int height, int width,
                       unsigned char* bytes, int type);
  void (*rx_loadTex)(connection, void* data, char* name, char* path);
  void (*rx_create)(connection, void* data, char* name, char* primitive, transformation** trafos,
                    char** nterms, transformation*** nt_trafos);
  void (*rx_modify)(connection, void* data, char* name, transformation** trafos);
  void (*rx_set)(connection, void* data, char* name, char* primitive, transformation** trafos,
                 char** nterms, transformation*** nt_trafos);
  void (*rx_destroy)(connection, void* data, char* name, int dtype);
  void (*rx_createComp)(connection, void* data, char* name, char** entities);
  void (*rx_start)(connection, void* data);
  void (*rx_pause)(connection, void* data);
  void (*rx_stop)(connection, void* data);
  void (*rx_faster)(connection, void* data);
  void (*rx_slower)(connection, void* data);
  void (*rx_tick)(connection, void* data, unsigned int type);
};

connection oni_listed_makeconnect(const char* host, int port, unsigned char flags,
                                  struct callbacks callbacks);
connection oni_listed_getconnect(int port, unsigned char flags, struct callbacks callbacks);

int oni_listed_NTset(connection, const char** nts);
int oni_listed_addPrim(connection, const char* name, point*** corners, const char** textures);
int oni_listed_combPrim(connection, const char* name, const char** prims, transformation*** trafos);
int oni_listed_createTex(connection, const char* name, int height, int width,
                         const unsigned char* bytes, int type);
int oni_listed_create(connection, const char* name, const char* primitive, transformation** trafos,
                      const char** nterms, transformation*** nt_trafos);
int oni_listed_modify(connection, const char* name, transformation** trafos);
/* Here, what is NULL stays as it is. */
int oni_listed_set(connection, const char* name, const char* primitive, transformation** trafos,
                   const char** nterms, transformation*** nt_trafos);
int oni_listed_createComp(connection, const char* name, const char** entities);

/* For lists that you have made with malloc, item by item. */
void oni_free_trafo_list(transformation** trafos);
void oni_free_trafo_list_list(transformation*** trafos);

/* The functions that take no list are those of oni.h. */
#ifndef ONI_KEEP_COUNTED_NAMES
#define oni_makeconnect oni_listed_makeconnect
#define oni_getconnect oni_listed_getconnect
#define get_connect oni_listed_getconnect
#define oni_NTset oni_listed_NTset
#define oni_addPrim oni_listed_addPrim
#define oni_combPrim oni_listed_combPrim
#define oni_createTex oni_listed_createTex
#define oni_create oni_listed_create
#define oni_modify oni_listed_modify
#define oni_set oni_listed_set
#define oni_createComp oni_listed_createComp
#endif

/* NOLINTEND(modernize-*, readability-identifier-naming, performance-enum-size) */
#ifdef __cplusplus
}
#endif
#endif
