// Fetches a player's cover, apart from its readings. The server decides when, and by which route.
#include "output.h"
#include "player.h"
#include "verbs.h"

// The server refuses larger pictures.
#define LARGEST_COVER (10 * 1024 * 1024)

// The info goes along, since it tells which item the cover is of, however late it comes.
static void write_cover(int pid, bool by_path, CFTypeRef info, CFTypeRef artwork) {
  POOL;
  CFDataRef copy = artwork && MRNowPlayingArtworkCopyImageData ? MRNowPlayingArtworkCopyImageData(artwork) : NULL;
  CFTypeRef cover = copy ? copy : media_remote_value(info, "kMRMediaRemoteNowPlayingInfoArtworkData");
  CFIndex size = IS(Data, cover) ? CFDataGetLength(cover) : 0;
  begin_line("cover");
  put_integer("pid", pid);
  put_route(by_path);
  put_collection("info", info);
  if (size > 0 && size <= LARGEST_COVER) put_base64("data", cover);
  end_line();
  release(copy);
}

// Answers at once. A `cover` line follows whenever MediaRemote answers, if it does.
void fetch_artwork(Request *request) {
  int pid = (int)take_integer(request);
  bool by_path = take_integer(request);
  Player *player = pid > 0 ? find_player(pid) : NULL;
  by_path = by_path && player && MRMediaRemoteGetNowPlayingInfoForPlayer;
  CFTypeRef path = by_path ? create_player_path(player->client) : NULL;
  if (path) {
    MRMediaRemoteGetNowPlayingInfoForPlayer(path, true, MAIN_QUEUE, ^(CFDictionaryRef info, CFTypeRef artwork) {
      write_cover(pid, true, info, artwork);
    });
    CFRelease(path);
  } else if (player && player->elected) {
    MRMediaRemoteGetNowPlayingInfo(MAIN_QUEUE, ^(CFDictionaryRef info) { write_cover(pid, false, info, NULL); });
  } else {
    fail(request->id, "not-elected", NULL);
    return;
  }
  succeed(request->id);
}
