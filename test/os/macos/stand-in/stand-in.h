// Apple's frameworks, as far as the bridge uses them, for Linux. They hold no state of their own: each call goes over
// a socket to mac.ts. They are stricter than the real ones, and end the process at the first misuse.
// They share no header with the bridge, so that a slip in one is not repeated in the other.
#pragma once
#define _GNU_SOURCE
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define require(condition, ...) ((condition) ? (void)0 : violation(__VA_ARGS__))
_Noreturn void violation(const char *format, ...);

typedef struct Object {
  const char *class;
  long references;
  bool constant;
  // Units of a string, bytes of data, items of an array. A dictionary has its keys and values in turn, and so has an
  // object of any other class.
  long count;
  void *contents;
  bool is_real;
  double real;
  int64_t integer;
  void *block;
} Object;

// objects.c
extern long live_objects;
Object *create(const char *class);
Object *create_string(const char *text);
Object *create_real(double value);
Object *constant(Object *object);
Object *retain(Object *object);
void let_go(Object *object);
// Fails unless the object is alive and, if `class` is given, of that class.
Object *expect(Object *object, const char *class);
void append(Object *collection, Object *item);
Object *item(Object *collection, long index);
Object *field(Object *object, const char *name);
bool has_text(Object *string, const char *text);
Object *autorelease(Object *object);
void post_notification(Object *name);

// dispatch.c
extern long live_blocks;
extern char _dispatch_main_q;
void *copy_block(const void *block);
void release_block(void *block);
void run_loop(void);

// wire.c. `arguments` is a printf format for the inside of a JSON array.
int event_socket(void);
void read_events(void);
// The text lasts until the next call.
const char *json(Object *object);
// Waits for the answer, which the caller owns.
Object *call(const char *name, const char *arguments, ...);
int64_t call_for_integer(const char *name, const char *arguments, ...);
// Gives the answer to `deliver`, if one ever comes, and frees it straight afterwards.
void call_later(void *queue, void *block, void (*deliver)(void *block, Object *answer), const char *name,
                const char *arguments, ...);

void audio_changed(Object *event);
void press_button(Object *event);

typedef struct {
  const char *framework, *name;
  const void *address;
} Symbol;
#define EXPORT(framework, name) {framework, #name, (const void *)&name}
extern const Symbol CORE_FOUNDATION[], MEDIA_REMOTE[], SYSTEM_SERVICES[], OBJECTIVE_C[];
Object **media_player_key(const char *name);
Object **media_remote_constant(const char *name);

// dyld.c
void *stand_in_dlopen(const char *path, int mode);
void *stand_in_dlsym(void *library, const char *name);
bool is_open(const char *framework);
