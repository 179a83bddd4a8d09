// Which output device is the default, and its volume and mute switch.
#include "audio.h"
#include "output.h"
#include "verbs.h"

static const AudioObjectPropertyAddress MUTE = {AUDIO_MUTE, AUDIO_SCOPE_OUTPUT, 0};
// Best first: the menu bar's slider, the device's main control, then its left and right channels.
static const AudioObjectPropertyAddress VOLUMES[] = {
    {AUDIO_MENU_VOLUME, AUDIO_SCOPE_OUTPUT, 0},
    {AUDIO_VOLUME, AUDIO_SCOPE_OUTPUT, 0},
    {AUDIO_VOLUME, AUDIO_SCOPE_OUTPUT, 1},
    {AUDIO_VOLUME, AUDIO_SCOPE_OUTPUT, 2},
};

// 0 while there is no output device.
static uint32_t device;
static bool watching;

static void write_volume(void);

// Called on a thread of CoreAudio's.
static int32_t on_change(uint32_t object, uint32_t count, const AudioObjectPropertyAddress *addresses, void *context) {
  dispatch_async(MAIN_QUEUE, ^{ write_volume(); });
  return 0;
}

static void change_listeners(__typeof__(AudioObjectAddPropertyListener) change) {
  if (!device) return;
  change(device, &MUTE, on_change, NULL);
  for (size_t i = 0; i < COUNT(VOLUMES); i++) change(device, &VOLUMES[i], on_change, NULL);
}

static void follow_default_device(void) {
  uint32_t current = 0;
  get_property(AUDIO_SYSTEM, &DEFAULT_OUTPUT, &current);
  if (current == device) return;
  change_listeners(AudioObjectRemovePropertyListener);
  device = current;
  change_listeners(AudioObjectAddPropertyListener);
}

// HDMI and many USB devices have no volume. The line then has no level.
static void write_volume(void) {
  POOL;
  follow_default_device();
  float level = 0;
  uint32_t muted = 0;
  bool has_level = false;
  for (size_t i = 0; i < COUNT(VOLUMES) && !has_level; i++) has_level = get_property(device, &VOLUMES[i], &level);
  get_property(device, &MUTE, &muted);
  begin_line("volume");
  if (has_level) put_real("level", level);
  put_boolean("muted", muted);
  put_outputs(device);
  end_line();
}

static void poll_volume(void) {
  after(POLL_MS, ^{
    write_volume();
    poll_volume();
  });
}

static bool watch_volume(Request *request) {
  if (!watching) {
    if (lacks(request, load_core_audio())) return false;
    watching = true;
    AudioObjectAddPropertyListener(AUDIO_SYSTEM, &DEFAULT_OUTPUT, on_change, NULL);
    AudioObjectAddPropertyListener(AUDIO_SYSTEM, &ALL_DEVICES, on_change, NULL);
    poll_volume();
  }
  follow_default_device();
  return true;
}

static void answer(Request *request, bool done) {
  write_volume();
  if (done) succeed(request->id);
  else fail(request->id, "unsupported", NULL);
}

void read_volume(Request *request) {
  if (watch_volume(request)) answer(request, true);
}

void set_volume(Request *request) {
  if (!watch_volume(request)) return;
  float level = (float)take_real(request);
  bool done = set_property(device, &VOLUMES[0], &level) || set_property(device, &VOLUMES[1], &level);
  if (!done) {
    done = set_property(device, &VOLUMES[2], &level);
    set_property(device, &VOLUMES[3], &level);
  }
  answer(request, done);
}

void set_muted(Request *request) {
  if (!watch_volume(request)) return;
  uint32_t muted = take_integer(request) != 0;
  answer(request, set_property(device, &MUTE, &muted));
}

void set_output(Request *request) {
  if (!watch_volume(request)) return;
  CFStringRef id = take_string(request);
  uint32_t chosen = id ? find_output(id) : 0;
  release(id);
  if (chosen) answer(request, set_property(AUDIO_SYSTEM, &DEFAULT_OUTPUT, &chosen));
  else fail(request->id, "failed", "that output has just gone");
}
