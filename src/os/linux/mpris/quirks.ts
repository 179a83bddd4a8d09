/** What is known of particular players, where their behaviour cannot be told from what they say. */
export interface Quirks {
  /** How long a track change can go quiet between two of its steps. */
  settleMs: number;
  pausesBetweenTracks?: boolean;
  /** The length is the last thing that it says of a new track, so there is nothing to wait for after that. */
  endsOnLength?: boolean;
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
    return { settleMs: 250, emptiesBetweenTracks: true, fakesVolume: true };
  }
  if (app === 'firefox' || trackId === '/org/mpris/MediaPlayer2/firefox') {
    return { settleMs: 250, pausesBetweenTracks: true };
  }
  if (app === 'mpv') return { settleMs: 150, endsOnLength: true, fakesShuffle: true };
  return { settleMs: 200, mirror: MIRRORS.has(app) || trackId.startsWith('/org/bluez/') || undefined };
}
