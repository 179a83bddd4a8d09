// Opens Apple's frameworks at run time, and makes their objects easier to handle from C.
#pragma once
#include "apple.h"

#define EVERY_SYMBOL(X) \
  OBJC_RUNTIME(X) CORE_FOUNDATION(X) CORE_FOUNDATION_CONSTANTS(X) CORE_AUDIO(X) CORE_GRAPHICS(X) \
  APPLICATION_SERVICES(X) CORE_SERVICES(X) MEDIA_REMOTE(X) MEDIA_REMOTE_OPTIONAL(X)

#define DECLARE(result, name, parameters) extern result(*name) parameters;
EVERY_SYMBOL(DECLARE)

// Each returns NULL, or the name of the first thing that this macOS lacks. They may be called again.
const char *load_foundation(void);
const char *load_media_remote(void);
const char *load_core_audio(void);
const char *load_app_kit(void);
const char *load_permissions(void);
const char *load_media_player(void);

// Most of MediaRemote's string constants hold their own name, which therefore stands in for one that is not exported.
CFStringRef copy_media_remote_constant(const char *name);
// What a dictionary holds under such a constant. NULL for anything but a dictionary.
CFTypeRef media_remote_value(CFTypeRef dictionary, const char *name);
// NULL if there is no such constant.
CFStringRef media_player_constant(const char *name);

// Set where the calls that take a path crash, as they would on a macOS that has changed their arguments.
extern bool paths_are_forgone;
bool has_paths(void);
// The address of a client's active player, or NULL where there are no paths.
CFTypeRef create_player_path(CFTypeRef client);
CFMutableDictionaryRef create_dictionary(void);
CFNumberRef create_number(double value);

// Makes `*slot` own `value` and release what it held. Either may be NULL.
void hold(CFTypeRef *slot, CFTypeRef value);
void release(CFTypeRef value);

// Players put anything under any key, so a value's type is checked before each use.
#define IS(Type, value) ((value) && CFGetTypeID(value) == CF##Type##GetTypeID())

// Opens an autorelease pool until the end of the scope. Every callback needs one: perl has none that ever drains.
#define POOL __attribute__((cleanup(drain_pool), unused)) void *pool = objc_autoreleasePoolPush()
void drain_pool(void **pool);

// Sends an Objective-C message. objc_msgSend must be cast to the method's exact type, which the arguments give here.
#define SEND(Result, target, name) ((Result(*)(CFTypeRef, SEL))objc_msgSend)(target, sel_registerName(name))
#define SEND_WITH(Result, target, name, Type, argument) \
  ((Result(*)(CFTypeRef, SEL, Type))objc_msgSend)(target, sel_registerName(name), argument)
