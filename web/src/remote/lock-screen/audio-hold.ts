import { quietLoop } from './quiet-loop.js';

const GESTURES = ['click', 'keydown'];

/** Keeps the browser's media controls up, which it shows only for a page that has played audio. */
export class AudioHold {
  /** When the audio last began to play. */
  startedAt = 0;

  private readonly audio = Object.assign(new Audio(), { loop: true });
  private readonly source = URL.createObjectURL(quietLoop());
  private wanted: 'playing' | 'paused' | 'released' = 'released';
  private hasPlayed = false;
  /** A call or another app took the audio. Taking it back is left to the user. */
  private interrupted = false;
  private pausingItself = false;

  /** `onRestart` runs whenever the audio starts or loops, at which WebKit takes its position for the track's. */
  constructor(onRestart: () => void) {
    this.audio.onplaying = this.audio.onseeked = onRestart;
    this.audio.onplay = () => {
      this.startedAt = Date.now();
    };
    this.audio.onpause = () => {
      this.interrupted = !this.pausingItself;
      this.pausingItself = false;
    };
    for (const gesture of GESTURES) addEventListener(gesture, this.resume);
  }

  /** The controls show the state of the audio, whatever `playbackState` says, so it pauses with the player. */
  set(wanted: AudioHold['wanted']): void {
    this.wanted = wanted;
    this.apply();
  }

  /** For when the user acts, which is also the only time that a browser lets audio start. */
  readonly resume = (): void => {
    this.interrupted = false;
    this.apply();
  };

  dispose(): void {
    this.audio.onplaying = this.audio.onseeked = null;
    for (const gesture of GESTURES) removeEventListener(gesture, this.resume);
    this.set('released');
    URL.revokeObjectURL(this.source);
  }

  private apply(): void {
    const { audio, wanted } = this;
    if (wanted === 'released') {
      if (!audio.src) return;
      audio.removeAttribute('src');
      audio.load();
      this.hasPlayed = this.pausingItself = false;
    } else if (wanted === 'paused' && this.hasPlayed) {
      this.pausingItself ||= !audio.paused;
      audio.pause();
    } else if (audio.paused && !this.interrupted) {
      audio.src ||= this.source;
      audio.play().then(
        () => {
          this.hasPlayed = true;
          this.apply();
        },
        // Refused for want of a gesture, or overtaken by a pause. The next gesture or change tries again.
        () => {},
      );
    }
  }
}
