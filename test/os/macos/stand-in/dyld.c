// dlopen and dlsym. A symbol is found only in the framework that has it, and mac.ts can take any of them away.
#include "stand-in.h"

#define PUBLIC(name) {name, "/System/Library/Frameworks/" name ".framework/" name, false}

static struct Library { const char *name, *path; bool open; } libraries[] = {
    {"objc", "/usr/lib/libobjc.A.dylib", false},
    {"MediaRemote", "/System/Library/PrivateFrameworks/MediaRemote.framework/MediaRemote", false},
    PUBLIC("AppKit"), PUBLIC("ApplicationServices"), PUBLIC("CoreAudio"), PUBLIC("CoreFoundation"),
    PUBLIC("CoreGraphics"), PUBLIC("CoreServices"), PUBLIC("Foundation"), PUBLIC("MediaPlayer"), {0},
};

static bool is_absent(const char *name) {
  static Object *absent;
  if (!absent) absent = call("absent", "");
  for (long i = 0; i < absent->count; i++) {
    if (has_text(item(absent, i), name)) return true;
  }
  return false;
}

bool is_open(const char *framework) {
  struct Library *library = libraries;
  while (strcmp(library->name, framework)) library++;
  return library->open;
}

void *stand_in_dlopen(const char *path, int mode) {
  for (struct Library *library = libraries; library->name; library++) {
    if (strcmp(library->path, path)) continue;
    library->open = !is_absent(library->name);
    return library->open ? library : NULL;
  }
  violation("macOS has no %s", path);
}

void *stand_in_dlsym(void *handle, const char *name) {
  require(handle, "%s was looked up in no library", name);
  const char *framework = ((struct Library *)handle)->name;
  if (is_absent(name)) return NULL;
  if (!strcmp(framework, "MediaPlayer")) return media_player_key(name);
  if (!strcmp(framework, "MediaRemote") && *name == 'k') return media_remote_constant(name);
  const Symbol *tables[] = {CORE_FOUNDATION, MEDIA_REMOTE, SYSTEM_SERVICES, OBJECTIVE_C};
  for (int i = 0; i < 4; i++) {
    for (const Symbol *symbol = tables[i]; symbol->name; symbol++) {
      if (!strcmp(symbol->name, name) && !strcmp(symbol->framework, framework)) return (void *)symbol->address;
    }
  }
  return NULL;
}
