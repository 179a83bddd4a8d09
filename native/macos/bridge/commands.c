// Sends a command to a player, but only while it is the elected one.
// MediaRemote gives a command for any other player to the elected one, and reports success.
#include "output.h"
#include "verbs.h"

// Short of the two seconds after which the server gives up, so that nothing is sent that was reported as failed.
#define LONGEST_WAIT_MS 1500

typedef struct {
  uint64_t serial; // 0 for a free slot
  int64_t id;
  int pid;
  uint32_t command;
  CFTypeRef options;
  bool by_path, is_sent;
} Sending;

static Sending sendings[64];

// Callbacks hold a serial and look it up, since they may come after the deadline has freed the slot.
static Sending *find_sending(uint64_t serial) {
  for (size_t i = 0; i < COUNT(sendings); i++) {
    if (sendings[i].serial == serial) return &sendings[i];
  }
  return NULL;
}

// Frees the slot, and returns the id of the request to answer.
static int64_t finish(Sending *sending) {
  hold(&sending->options, NULL);
  sending->serial = 0;
  return sending->id;
}

// It never asks macOS not to launch a player: some apps are reported to ignore play and pause under that option, and
// nothing is sent unless a running app is elected.
static CFDictionaryRef take_options(Request *request) {
  CFMutableDictionaryRef options = create_dictionary();
  const char *name = take_word(request);
  CFNumberRef value = take_number(request);
  if (name && value) {
    CFStringRef key = copy_media_remote_constant(name);
    CFDictionarySetValue(options, key, value);
    CFRelease(key);
  }
  release(value);
  return options;
}

static void on_delivery(uint64_t serial, uint32_t error, CFArrayRef statuses) {
  POOL;
  Sending *sending = find_sending(serial);
  if (!sending) return;
  begin_result(finish(sending));
  put_route(true);
  put_integer("sendError", error);
  put_collection("statuses", statuses);
  end_line();
}

static void on_election(uint64_t serial, CFTypeRef client) {
  POOL;
  Sending *sending = find_sending(serial);
  if (!sending) return;
  if (!client || sending->pid <= 0 || MRNowPlayingClientGetProcessIdentifier(client) != sending->pid) {
    fail(finish(sending), "not-elected", NULL);
    return;
  }
  CFTypeRef path = sending->by_path && MRMediaRemoteSendCommandToPlayer ? create_player_path(client) : NULL;
  sending->is_sent = true;
  if (path) {
    MRMediaRemoteSendCommandToPlayer(sending->command, sending->options, path, 0, MAIN_QUEUE,
                                     ^(uint32_t error, CFArrayRef statuses) { on_delivery(serial, error, statuses); });
    CFRelease(path);
  } else {
    // What this returns says nothing about delivery.
    MRMediaRemoteSendCommand(sending->command, sending->options);
    begin_result(finish(sending));
    put_route(false);
    end_line();
  }
}

// A wait of 0 asks for the global call, which has no acknowledgement.
void send_command(Request *request) {
  static uint64_t serials;
  if (lacks(request, load_media_remote())) return;
  Sending *sending = find_sending(0);
  if (!sending) {
    fail(request->id, "failed", "too many commands are waiting");
    return;
  }
  uint64_t serial = sending->serial = ++serials;
  sending->id = request->id;
  sending->pid = (int)take_integer(request);
  int64_t wait_ms = take_integer(request);
  sending->by_path = wait_ms > 0;
  sending->is_sent = false;
  sending->command = (uint32_t)take_integer(request);
  sending->options = take_options(request);

  MRMediaRemoteGetNowPlayingClient(MAIN_QUEUE, ^(CFTypeRef client) { on_election(serial, client); });
  after(wait_ms > 0 && wait_ms < LONGEST_WAIT_MS ? wait_ms : LONGEST_WAIT_MS, ^{
    POOL;
    Sending *overdue = find_sending(serial);
    if (overdue) fail(finish(overdue), overdue->is_sent ? "unacknowledged" : "timeout", NULL);
  });
}
