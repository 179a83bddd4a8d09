import { NowplaydError } from '../protocol/errors.js';
import type { SystemOutput } from '../protocol/state.js';
import type { Clock } from './clock.js';
import { confirm, deliver } from './delivery.js';
import type { MixerControl, OutputChange } from './source.js';

export interface OutputLinkDeps {
  clock: Clock;
  onChange(listener: () => void): () => void;
}

/** A mixer as it was last read. Its volume is past 1 if the output is amplified. */
export interface MixerReading extends SystemOutput {
  control: MixerControl;
}

/** The way to whichever mixer there is now: read it, hand it a change, and see that show. */
export class OutputLink {
  reading?: MixerReading;

  constructor(private readonly deps: OutputLinkDeps) {}

  /** The reading, for a command that cannot do without one. */
  get mixer(): MixerReading {
    if (this.reading) return this.reading;
    throw new NowplaydError(
      'unsupported',
      'There is no system volume here; /v1/sources says why. Add player=active (or --player active) for the volume of the player.',
    );
  }

  /** Only a fresh reading excuses us from sending, and only a goal that seems to hold is worth one. */
  async holdsAlready(holds: () => boolean): Promise<boolean> {
    if (!holds()) return false;
    await deliver(this.deps.clock, 'The mixer', this.refresh());
    return holds();
  }

  hand(change: OutputChange): Promise<void> {
    return deliver(this.deps.clock, 'The mixer', this.mixer.control.set(change));
  }

  async refresh(): Promise<void> {
    await this.reading?.control.refresh();
  }

  confirm(shows: () => boolean, refresh = (): Promise<void> => this.refresh()): Promise<boolean> {
    return confirm({ ...this.deps, shows, refresh });
  }
}
