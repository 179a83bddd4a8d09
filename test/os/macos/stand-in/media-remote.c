// MediaRemote's client side.
#include "stand-in.h"

static Object origin = {.class = "MROrigin", .references = 1, .constant = true};

static void give_object(void *block, Object *answer) { ((void (^)(Object *))block)(answer); }
static void give_flag(void *block, Object *answer) { ((void (^)(uint8_t))block)(answer->integer == 1); }
static void give_state(void *block, Object *answer) { ((void (^)(uint32_t))block)(answer->integer); }
static void give_pair(void *block, Object *answer) {
  ((void (^)(Object *, Object *))block)(item(answer, 0), item(answer, 1));
}
static void give_delivery(void *block, Object *answer) {
  ((void (^)(uint32_t, Object *))block)(item(answer, 0)->integer, item(answer, 1));
}

static int pid_of(Object *path) { return expect(path, "MRPlayerPath")->integer; }
static Object *lend(Object *object) { return object ? autorelease(retain(object)) : NULL; }
static Object *copy(Object *object) { return object ? retain(object) : NULL; }

static void MRMediaRemoteRegisterForNowPlayingNotifications(void *queue) {
  require(queue == &_dispatch_main_q, "notifications got no queue");
  call("register", "");
}
static void MRMediaRemoteSetWantsSupportedCommandsChangedNotifications(int wanted) {
  require(wanted == 1, "command notifications were not asked for");
}

static void MRMediaRemoteGetNowPlayingClient(void *queue, void *block) {
  call_later(queue, block, give_object, "client", "");
}
static void MRMediaRemoteGetNowPlayingClients(void *queue, void *block) {
  call_later(queue, block, give_object, "clients", "");
}
static void MRMediaRemoteGetNowPlayingInfo(void *queue, void *block) {
  call_later(queue, block, give_object, "electedInfo", "1");
}
static void MRMediaRemoteGetNowPlayingInfoWithOptionalArtwork(Object *from, uint8_t artwork, void *queue, void *block) {
  require(!from || from == &origin, "an origin that is none");
  call_later(queue, block, give_object, "electedInfo", "%d", artwork);
}
static void MRMediaRemoteGetNowPlayingApplicationIsPlaying(void *queue, void *block) {
  call_later(queue, block, give_flag, "electedState", "");
}
static void MRMediaRemoteGetNowPlayingInfoForPlayer(Object *path, uint8_t artwork, void *queue, void *block) {
  call_later(queue, block, give_pair, "info", "%d,%d", pid_of(path), artwork);
}
static void MRMediaRemoteGetPlaybackStateForPlayer(Object *path, void *queue, void *block) {
  call_later(queue, block, give_state, "state", "%d", pid_of(path));
}
static void MRMediaRemoteGetSupportedCommandsForPlayer(Object *path, void *queue, void *block) {
  call_later(queue, block, give_object, "commands", "%d", pid_of(path));
}

static int MRNowPlayingClientGetProcessIdentifier(Object *client) {
  return field(expect(client, "MRClient"), "pid")->integer;
}
static Object *MRNowPlayingClientGetBundleIdentifier(Object *client) {
  return lend(field(expect(client, "MRClient"), "bundleId"));
}
static Object *MRNowPlayingClientGetParentAppBundleIdentifier(Object *client) {
  return lend(field(expect(client, "MRClient"), "parentBundleId"));
}
static Object *MRNowPlayingClientGetDisplayName(Object *client) {
  return lend(field(expect(client, "MRClient"), "name"));
}

static Object *MRMediaRemoteGetLocalOrigin(void) { return lend(&origin); }
static Object *MRNowPlayingPlayerPathCreate(Object *from, Object *client, Object *player) {
  require(from == &origin && !player, "a path with its parts out of order");
  Object *path = create("MRPlayerPath");
  path->integer = MRNowPlayingClientGetProcessIdentifier(client);
  return path;
}

static Object *MRNowPlayingArtworkCopyImageData(Object *artwork) {
  return copy(field(expect(artwork, "MRArtwork"), "data"));
}
static uint32_t MRMediaRemoteCommandInfoGetCommand(Object *info) {
  return field(expect(info, "MRCommandInfo"), "id")->integer;
}
static uint8_t MRMediaRemoteCommandInfoGetEnabled(Object *info) {
  return field(expect(info, "MRCommandInfo"), "enabled")->integer;
}
static Object *MRMediaRemoteCommandInfoCopyOptions(Object *info) {
  return copy(field(expect(info, "MRCommandInfo"), "options"));
}

static uint8_t MRMediaRemoteSendCommand(uint32_t command, Object *options) {
  call("sendBlind", "%u,%s", command, json(expect(options, "Dictionary")));
  // Nothing may be read into this.
  return 0;
}
static uint8_t MRMediaRemoteSendCommandToPlayer(uint32_t command, Object *options, Object *path, uint32_t app_options,
                                                void *queue, void *block) {
  require(app_options == 0, "app options were set");
  call_later(queue, block, give_delivery, "send", "%u,%s,%d", command, json(expect(options, "Dictionary")),
             pid_of(path));
  return 1;
}

// Every constant is exported, as on a Mac, so that releasing one that was not retained is caught wherever it happens.
// One has a value that is not its name, as some real ones do.
Object **media_remote_constant(const char *name) {
  static struct { char name[100]; Object *value; } constants[64];
  int at = 0;
  while (constants[at].value && strcmp(constants[at].name, name)) require(++at < 64, "too many constants");
  if (!constants[at].value) {
    char text[101] = "_";
    snprintf(text + 1, 100, "%s", name);
    strcpy(constants[at].name, text + 1);
    bool is_odd = !strcmp(name, "kMRMediaRemoteNowPlayingApplicationDidChangeNotification");
    constants[at].value = constant(create_string(text + !is_odd));
  }
  return &constants[at].value;
}

#define MR(name) EXPORT("MediaRemote", name)
const Symbol MEDIA_REMOTE[] = {
    MR(MRMediaRemoteRegisterForNowPlayingNotifications), MR(MRMediaRemoteSetWantsSupportedCommandsChangedNotifications),
    MR(MRMediaRemoteGetNowPlayingClient), MR(MRMediaRemoteGetNowPlayingClients), MR(MRMediaRemoteGetNowPlayingInfo),
    MR(MRMediaRemoteGetNowPlayingApplicationIsPlaying), MR(MRMediaRemoteGetNowPlayingInfoForPlayer),
    MR(MRMediaRemoteGetPlaybackStateForPlayer), MR(MRMediaRemoteGetSupportedCommandsForPlayer),
    MR(MRNowPlayingClientGetProcessIdentifier), MR(MRNowPlayingClientGetBundleIdentifier),
    MR(MRNowPlayingClientGetParentAppBundleIdentifier), MR(MRNowPlayingClientGetDisplayName),
    MR(MRMediaRemoteGetLocalOrigin), MR(MRNowPlayingPlayerPathCreate), MR(MRNowPlayingArtworkCopyImageData),
    MR(MRMediaRemoteCommandInfoGetCommand), MR(MRMediaRemoteCommandInfoGetEnabled),
    MR(MRMediaRemoteCommandInfoCopyOptions), MR(MRMediaRemoteSendCommand), MR(MRMediaRemoteSendCommandToPlayer),
    MR(MRMediaRemoteGetNowPlayingInfoWithOptionalArtwork), {0},
};
