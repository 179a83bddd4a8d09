// The Objective-C runtime, with the few classes of AppKit and MediaPlayer that the bridge talks to.
#include "stand-in.h"

#define IMMORTAL(name) {.class = name, .references = 1, .constant = true}
#define EACH(entry, array) for (typeof(&*array) entry = array; entry < array + sizeof array / sizeof *array; entry++)

static Object *pooled[4096];
static long pooled_count, pool_depth;

static void *objc_autoreleasePoolPush(void) {
  pool_depth++;
  return pooled + pooled_count;
}

static void objc_autoreleasePoolPop(Object **mark) {
  require(pool_depth-- > 0 && mark <= pooled + pooled_count, "pools were drained out of order");
  while (pooled + pooled_count > mark) let_go(pooled[--pooled_count]);
}

Object *autorelease(Object *object) {
  require(pool_depth > 0, "a %s was autoreleased with no pool in place", object->class);
  require(pooled_count < 4096, "a pool is never drained");
  return pooled[pooled_count++] = object;
}

// A class stands for its shared instance too.
static struct { const char *framework; Object class; } classes[] = {
    {"AppKit", IMMORTAL("+NSApplication")},
    {"AppKit", IMMORTAL("+NSEvent")},
    {"AppKit", IMMORTAL("+NSImage")},
    {"MediaPlayer", IMMORTAL("+MPMediaItemArtwork")},
    {"MediaPlayer", IMMORTAL("+MPNowPlayingInfoCenter")},
    {"MediaPlayer", IMMORTAL("+MPRemoteCommandCenter")},
};

static struct Command { Object object; const char *name; } commands[] = {
#define COMMAND(name) {IMMORTAL("MPRemoteCommand"), name "Command"}
    COMMAND("play"), COMMAND("pause"), COMMAND("togglePlayPause"), COMMAND("stop"), COMMAND("nextTrack"),
    COMMAND("previousTrack"), COMMAND("changePlaybackPosition"), COMMAND("skipForward"), COMMAND("skipBackward"),
};

static Object *objc_getClass(const char *name) {
  EACH(entry, classes) if (!strcmp(entry->class.class + 1, name) && is_open(entry->framework)) return &entry->class;
  violation("the class %s is not loaded", name);
}

static const char *sel_registerName(const char *name) { return name; }

// The real values are not the names either.
Object **media_player_key(const char *name) {
  static struct { const char *name, *text; Object *value; } keys[] = {
      {"MPMediaItemPropertyTitle", "Title", NULL},
      {"MPMediaItemPropertyArtist", "Artist", NULL},
      {"MPMediaItemPropertyAlbumTitle", "Album", NULL},
      {"MPMediaItemPropertyArtwork", "Artwork", NULL},
      {"MPMediaItemPropertyPlaybackDuration", "Duration", NULL},
      {"MPNowPlayingInfoPropertyElapsedPlaybackTime", "ElapsedTime", NULL},
      {"MPNowPlayingInfoPropertyPlaybackRate", "PlaybackRate", NULL},
      {"MPNowPlayingInfoPropertyIsLiveStream", "IsAlwaysLive", NULL},
      {"MPNowPlayingInfoPropertyServiceIdentifier", "ServiceIdentifier", NULL},
  };
  EACH(key, keys) {
    if (strcmp(key->name, name)) continue;
    if (!key->value) key->value = constant(create_string(key->text));
    return &key->value;
  }
  violation("MediaPlayer has no %s", name);
}

void press_button(Object *event) {
  EACH(command, commands) {
    if (!has_text(field(event, "command"), command->name)) continue;
    long status = ((long (^)(Object *))command->object.block)(event);
    require(status == 0, "a handler returned %ld", status);
  }
}

typedef struct { double width, height; } Size;

// Asks for the picture only now, long after the artwork was made, as macOS does.
static void set_info(Object *info) {
  Object *artwork = field(expect(info, "Dictionary"), "Artwork");
  Object *(^handler)(Size) = artwork ? expect(artwork, "MPMediaItemArtwork")->block : NULL;
  Object *image = handler ? handler((Size){600, 600}) : NULL;
  call("setOwnCover", "%s", json(image ? item(expect(image, "NSImage"), 0) : NULL));
  call("setOwnInfo", "%s", json(info));
}

// Integers and doubles travel in registers of their own on both processors, so this one form fits every call.
static Object *objc_msgSend(Object *self, const char *selector, long a, long b, long c, long d, long e, long f, long g,
                            double x, double y) {
#define ON(name, message) if (!strcmp(self->class, name) && !strcmp(selector, message))
  if (!self) return NULL;
  autorelease(retain(self));
  ON("+NSEvent", "otherEventWithType:location:modifierFlags:timestamp:windowNumber:context:subtype:data1:data2:") {
    require(a == 14 && b == (f & 0xff00) && !c && !d && (short)e == 8 && g == -1, "not a media key's event");
    Object *event = autorelease(create("NSEvent"));
    event->integer = f;
    return event;
  }
  ON("NSEvent", "CGEvent") {
    Object *event = autorelease(create("CGEvent"));
    event->integer = self->integer;
    return event;
  }
  ON("+NSApplication", "sharedApplication") return self;
  ON("+NSApplication", "setActivationPolicy:") return call("becomeApplication", "%ld", a);
  ON("+NSImage", "alloc") return create("NSImage");
  ON("NSImage", "initWithData:") return append(self, retain(expect((Object *)a, "Data"))), self;
  ON("+MPMediaItemArtwork", "alloc") return create("MPMediaItemArtwork");
  ON("MPMediaItemArtwork", "initWithBoundsSize:requestHandler:") {
    require(x >= 1 && y >= 1, "artwork without a size");
    return self->block = copy_block((void *)a), self;
  }
  ON("+MPNowPlayingInfoCenter", "defaultCenter") return self;
  ON("+MPNowPlayingInfoCenter", "setNowPlayingInfo:") return set_info((Object *)a), NULL;
  ON("+MPNowPlayingInfoCenter", "setPlaybackState:") return call("setOwnState", "%ld", a);
  ON("+MPRemoteCommandCenter", "sharedCommandCenter") return self;
  EACH(command, commands) ON("+MPRemoteCommandCenter", command->name) return &command->object;

  struct Command *command = (struct Command *)self;
  ON("MPRemoteCommand", "addTargetWithHandler:") {
    require(!self->block, "a second handler would double each press");
    return self->block = copy_block((void *)a), self;
  }
  ON("MPRemoteCommand", "setEnabled:") return call("enableOwn", "\"%s\",%d", command->name, (uint8_t)a && self->block);
  ON("MPRemoteCommand", "setPreferredIntervals:") {
    if (!strncmp(command->name, "skip", 4)) return expect(item(expect((Object *)a, "Array"), 0), "Number"), NULL;
  }
  ON("Dictionary", "valueForKey:") {
    for (long i = 0; i < self->count; i += 2) {
      Object *key = item(self, i), *asked = expect((Object *)a, "String");
      if (key->count != asked->count) continue;
      if (!memcmp(key->contents, asked->contents, 2 * key->count)) return item(self, i + 1);
    }
  }
  violation("%s does not answer to %s", self->class, selector);
}

const Symbol OBJECTIVE_C[] = {
    EXPORT("objc", objc_getClass), EXPORT("objc", sel_registerName), EXPORT("objc", objc_msgSend),
    EXPORT("objc", objc_autoreleasePoolPush), EXPORT("objc", objc_autoreleasePoolPop), {0},
};
