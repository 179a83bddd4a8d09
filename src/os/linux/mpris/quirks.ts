/** What is known of particular players, where their behaviour cannot be told from what they say. */
export interface Quirks {
  isBrowser?: boolean;
  /** It pauses for every track change, and keeps the times of the last track until the next has loaded. */
  pausesBetweenTracks?: true;
  /** Its position runs on while it is paused. */
  countsWhilePaused?: boolean;
  /** Between two tracks it takes its session apart and builds it again, one property at a time. */
  emptiesBetweenTracks?: boolean;
  /** Its Volume is always 1, and setting it does nothing. */
  fakesVolume?: boolean;
  /** Some versions say that Shuffle is on whatever the truth, so it counts only once it has been seen off. */
  fakesShuffle?: boolean;
  /** It stands for a player on a phone. */
  mirror?: boolean;
}

const MIRRORS = new Set(['kdeconnect', 'gsconnect', 'valent']);

/** Browsers and apps built on one go by many names, but their track ids give the engine away. */
export function quirksOf(app: string, trackId = ''): Quirks {
  if (app === 'chromium' || /\/MediaPlayer2\/TrackList\/Track[\dA-F]{32}$/i.test(trackId)) {
    return { isBrowser: true, emptiesBetweenTracks: true, fakesVolume: true };
  }
  if (app === 'firefox' || trackId === '/org/mpris/MediaPlayer2/firefox') {
    return { isBrowser: true, pausesBetweenTracks: true, countsWhilePaused: true };
  }
  if (app === 'mpv') return { fakesShuffle: true };
  return { mirror: MIRRORS.has(app) || trackId.startsWith('/org/bluez/') || undefined };
}
