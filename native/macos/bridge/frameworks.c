#include "frameworks.h"

#define DEFINE(result, name, parameters) result(*name) parameters;
EVERY_SYMBOL(DEFINE)

// System libraries live in the dyld cache, so these paths open although no such files exist.
#define FRAMEWORK(name) "/System/Library/Frameworks/" name ".framework/" name
#define OPEN(path) \
  if (!(library = dlopen(path, BIND_LAZILY))) return path;
#define OPTIONAL(result, name, parameters) name = (result(*) parameters)dlsym(library, #name);
#define REQUIRED(result, name, parameters) \
  OPTIONAL(result, name, parameters) \
  if (!name) return #name;

static void *media_remote, *media_player;

const char *load_foundation(void) {
  void *library;
  OPEN("/usr/lib/libobjc.A.dylib") OBJC_RUNTIME(REQUIRED)
  // The local notification centre is Foundation's default one, on which MediaRemote posts.
  OPEN(FRAMEWORK("Foundation"))
  OPEN(FRAMEWORK("CoreFoundation")) CORE_FOUNDATION(REQUIRED) CORE_FOUNDATION_CONSTANTS(REQUIRED)
  return NULL;
}

const char *load_media_remote(void) {
  void *library;
  OPEN("/System/Library/PrivateFrameworks/MediaRemote.framework/MediaRemote")
  MEDIA_REMOTE(REQUIRED) MEDIA_REMOTE_OPTIONAL(OPTIONAL)
  media_remote = library;
  return NULL;
}

const char *load_core_audio(void) {
  void *library;
  OPEN(FRAMEWORK("CoreAudio")) CORE_AUDIO(REQUIRED)
  return NULL;
}

const char *load_app_kit(void) {
  void *library;
  OPEN(FRAMEWORK("AppKit"))
  OPEN(FRAMEWORK("CoreGraphics")) CORE_GRAPHICS(REQUIRED)
  return NULL;
}

const char *load_permissions(void) {
  void *library;
  OPEN(FRAMEWORK("ApplicationServices")) APPLICATION_SERVICES(REQUIRED)
  OPEN(FRAMEWORK("CoreServices")) CORE_SERVICES(REQUIRED)
  return NULL;
}

const char *load_media_player(void) {
  void *library;
  OPEN(FRAMEWORK("MediaPlayer"))
  media_player = library;
  return load_app_kit();
}

static CFStringRef constant_in(void *library, const char *name) {
  CFStringRef *address = dlsym(library, name);
  return address ? *address : NULL;
}

CFStringRef copy_media_remote_constant(const char *name) {
  CFStringRef exported = constant_in(media_remote, name);
  if (exported) return CFRetain(exported);
  return CFStringCreateWithBytes(NULL, (const uint8_t *)name, (CFIndex)strlen(name), ENCODING_UTF8, false);
}

CFTypeRef media_remote_value(CFTypeRef dictionary, const char *name) {
  if (!IS(Dictionary, dictionary)) return NULL;
  CFStringRef key = copy_media_remote_constant(name);
  CFTypeRef value = CFDictionaryGetValue(dictionary, key);
  CFRelease(key);
  return value;
}

CFStringRef media_player_constant(const char *name) {
  return constant_in(media_player, name);
}

bool paths_are_forgone;

bool has_paths(void) {
  return !paths_are_forgone && MRNowPlayingPlayerPathCreate && MRMediaRemoteGetLocalOrigin;
}

CFTypeRef create_player_path(CFTypeRef client) {
  return has_paths() ? MRNowPlayingPlayerPathCreate(MRMediaRemoteGetLocalOrigin(), client, NULL) : NULL;
}

CFMutableDictionaryRef create_dictionary(void) {
  return CFDictionaryCreateMutable(NULL, 0, kCFTypeDictionaryKeyCallBacks, kCFTypeDictionaryValueCallBacks);
}

CFNumberRef create_number(double value) {
  return CFNumberCreate(NULL, NUMBER_DOUBLE, &value);
}

void hold(CFTypeRef *slot, CFTypeRef value) {
  if (value) CFRetain(value);
  release(*slot);
  *slot = value;
}

void release(CFTypeRef value) {
  if (value) CFRelease(value);
}

void drain_pool(void **pool) {
  objc_autoreleasePoolPop(*pool);
}
