#include "player.h"
#include "output.h"

enum { INFO = 1, STATE = 2, COMMANDS = 4, ELECTION = 8 };
enum { STATE_PLAYING = 1, STATE_PAUSED = 2 };

// The server refuses larger pictures.
#define LARGEST_COVER (10 * 1024 * 1024)

Player players[MOST_PLAYERS];

static void begin_reading(Player *player, bool by_path);

Player *find_player(int pid) {
  EACH_SLOT(player) if (player->pid == pid) return player;
  return NULL;
}

bool can_read_by_path(void) {
  return MRNowPlayingPlayerPathCreate && MRMediaRemoteGetLocalOrigin && MRMediaRemoteGetNowPlayingInfoForPlayer &&
         MRMediaRemoteGetPlaybackStateForPlayer;
}

static void put_client_text(const char *name, CFStringRef (*get)(CFTypeRef), CFTypeRef client) {
  if (get) put_scalar(name, get(client));
}

static void put_commands(CFArrayRef commands) {
  begin_group("commands", '[');
  for (CFIndex i = 0; i < CFArrayGetCount(commands); i++) {
    CFTypeRef command = CFArrayGetValueAtIndex(commands, i);
    CFDictionaryRef options = MRMediaRemoteCommandInfoCopyOptions ? MRMediaRemoteCommandInfoCopyOptions(command) : NULL;
    begin_group(NULL, '{');
    put_integer("id", MRMediaRemoteCommandInfoGetCommand(command));
    put_boolean("enabled", !MRMediaRemoteCommandInfoGetEnabled || MRMediaRemoteCommandInfoGetEnabled(command));
    put_collection("options", options);
    end_group('}');
    release(options);
  }
  end_group(']');
}

static void write_new_cover(Player *player) {
  if (!player->cover || (player->sent_cover && CFEqual(player->cover, player->sent_cover))) return;
  hold(&player->sent_cover, player->cover);
  begin_line("cover");
  put_integer("pid", player->pid);
  put_base64("data", player->cover);
  end_line();
}

static void write_reading(Player *player, bool answered) {
  if (answered) write_new_cover(player);
  begin_line(answered ? "player" : "silent");
  put_integer("pid", player->pid);
  put_integer("ticket", player->ticket);
  if (answered) {
    put_client_text("bundleId", MRNowPlayingClientGetBundleIdentifier, player->client);
    put_client_text("parentBundleId", MRNowPlayingClientGetParentAppBundleIdentifier, player->client);
    put_client_text("name", MRNowPlayingClientGetDisplayName, player->client);
    put_integer("state", player->state);
    put_boolean("hasCover", player->cover);
    put_collection("info", player->info);
    if (player->commands) put_commands(player->commands);
  }
  end_line();
}

static void end_reading(Player *player) {
  bool answered = !(player->round.missing & ~COMMANDS) && !player->election_moved;
  bool try_without_path = player->by_path && player->elected && (!answered || !player->info);
  if (try_without_path) player->path_is_silent = !answered;
  else write_reading(player, answered);

  hold(&player->info, NULL);
  hold(&player->cover, NULL);
  bool again = end_round(&player->round);
  if (try_without_path) begin_reading(player, false);
  else if (again) read_player(player, player->wanted_ticket);
}

// Runs `keep` if the reading that asked is still waiting for this answer.
static void on_answer(int pid, uint64_t serial, unsigned question, void (^keep)(Player *player)) {
  POOL;
  Player *player = find_player(pid);
  if (!player || !accept_answer(&player->round, serial, question)) return;
  keep(player);
  if (is_complete(&player->round, COMMANDS)) end_reading(player);
}

static void keep_info(Player *player, CFTypeRef info, CFTypeRef artwork) {
  static CFStringRef cover_key;
  if (!cover_key) cover_key = copy_media_remote_constant("kMRMediaRemoteNowPlayingInfoArtworkData");
  if (!IS(Dictionary, info)) return;
  hold(&player->info, info);

  CFDataRef copy = artwork && MRNowPlayingArtworkCopyImageData ? MRNowPlayingArtworkCopyImageData(artwork) : NULL;
  CFTypeRef cover = copy ? copy : CFDictionaryGetValue(info, cover_key);
  CFIndex size = IS(Data, cover) ? CFDataGetLength(cover) : 0;
  if (size > 0 && size <= LARGEST_COVER) hold(&player->cover, cover);
  release(copy);
}

static void ask_by_path(int pid, uint64_t serial, CFTypeRef path) {
  MRMediaRemoteGetNowPlayingInfoForPlayer(path, true, MAIN_QUEUE, ^(CFDictionaryRef info, CFTypeRef artwork) {
    on_answer(pid, serial, INFO, ^(Player *player) { keep_info(player, info, artwork); });
  });
  MRMediaRemoteGetPlaybackStateForPlayer(path, MAIN_QUEUE, ^(uint32_t state) {
    on_answer(pid, serial, STATE, ^(Player *player) { player->state = state; });
  });
}

static void ask_the_elected(int pid, uint64_t serial) {
  MRMediaRemoteGetNowPlayingInfo(MAIN_QUEUE, ^(CFDictionaryRef info) {
    on_answer(pid, serial, INFO, ^(Player *player) { keep_info(player, info, NULL); });
  });
  MRMediaRemoteGetNowPlayingApplicationIsPlaying(MAIN_QUEUE, ^(Boolean playing) {
    on_answer(pid, serial, STATE, ^(Player *player) { player->state = playing ? STATE_PLAYING : STATE_PAUSED; });
  });
  // Those answers do not say whose they are. If another app has been elected meanwhile, they may be that app's.
  MRMediaRemoteGetNowPlayingClient(MAIN_QUEUE, ^(CFTypeRef client) {
    on_answer(pid, serial, ELECTION, ^(Player *player) {
      player->election_moved = !client || MRNowPlayingClientGetProcessIdentifier(client) != pid;
    });
  });
}

static void begin_reading(Player *player, bool by_path) {
  int pid = player->pid;
  CFTypeRef path = create_player_path(player->client);
  by_path = by_path && path;
  bool ask_commands = path && MRMediaRemoteGetSupportedCommandsForPlayer && MRMediaRemoteCommandInfoGetCommand;
  unsigned questions = INFO | STATE | (ask_commands ? COMMANDS : 0) | (by_path ? 0 : ELECTION);
  uint64_t serial = begin_round(&player->round, questions);
  if (serial) {
    player->ticket = player->wanted_ticket;
    player->by_path = by_path;
    player->election_moved = false;
    // Asked beside the others: asked from inside the info callback, it has been seen to go unanswered.
    if (ask_commands) {
      MRMediaRemoteGetSupportedCommandsForPlayer(path, MAIN_QUEUE, ^(CFArrayRef commands) {
        on_answer(pid, serial, COMMANDS, ^(Player *asked) {
          hold(&asked->commands, IS(Array, commands) ? commands : NULL);
        });
      });
    }
    if (by_path) ask_by_path(pid, serial, path);
    else ask_the_elected(pid, serial);
    after(ROUND_DEADLINE_MS, ^{
      POOL;
      Player *overdue = find_player(pid);
      if (overdue && overdue->round.serial == serial) end_reading(overdue);
    });
  }
  release(path);
}

void read_player(Player *player, int64_t ticket) {
  player->wanted_ticket = ticket;
  if (!player->elected) player->path_is_silent = false;
  begin_reading(player, can_read_by_path() && !player->path_is_silent);
}

void forget_player(Player *player) {
  CFTypeRef owned[] = {player->client, player->info, player->cover, player->commands, player->sent_cover};
  for (size_t i = 0; i < COUNT(owned); i++) release(owned[i]);
  *player = (Player){0};
}
