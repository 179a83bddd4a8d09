/**
 * Where the next step of volume or position starts from. Players round what they are given, or report it late, so a
 * step from the read-back could be lost or never move. It starts from what was last asked, unless something else has
 * moved the player since.
 */
import { positionAt } from '../protocol/position.js';
import { trackOf } from './reading.js';
import type { PlayerCommand, PlayerReading } from './source.js';

/** For this long, a player that has not moved may only be late. */
const LATE_MS = 3000;
/** The coarsest volume control has 16 steps. */
const VOLUME_ROUNDING = 0.07;
const POSITION_ROUNDING_SECONDS = 1.5;
/** What unmuting gives a player that has been silent for as long as we have known it. */
const FIRST_AUDIBLE_VOLUME = 0.5;

interface Asked {
  value: number;
  at: number;
  /** How the player was when the command had run its course. */
  after: PlayerReading;
}

export interface Bases {
  volume: number;
  position: number | undefined;
  /** Players have no mute of their own: it is a volume of 0, and this is the way back. */
  audibleVolume: number;
}

export class StepMemory {
  private volume?: Asked;
  private seek?: Asked;
  private audibleVolume = FIRST_AUDIBLE_VOLUME;

  note(command: PlayerCommand, sentAt: number, after: PlayerReading): void {
    if (command.action === 'setvolume') this.volume = { value: command.volume, at: sentAt, after };
    else if ('seekTime' in command && command.seekTime !== undefined) {
      this.seek = { value: command.seekTime, at: sentAt, after };
    } else this.seek = undefined;
  }

  bases(reading: PlayerReading, now: number): Bases {
    this.audibleVolume = reading.volume || this.audibleVolume;
    const { audibleVolume } = this;
    return { volume: this.volumeBase(reading, now), position: this.positionBase(reading, now), audibleVolume };
  }

  private volumeBase({ volume = 0 }: PlayerReading, now: number): number {
    if (!this.volume || volume !== this.volume.after.volume) return volume;
    const { value, at } = this.volume;
    return Math.abs(value - volume) <= VOLUME_ROUNDING || now - at < LATE_MS ? value : volume;
  }

  private positionBase(reading: PlayerReading, now: number): number | undefined {
    const position = positionAt(reading, now);
    if (!this.seek || position === undefined) return position;
    const { value, at, after } = this.seek;
    const isUndisturbed = Math.abs(position - (positionAt(after, now) ?? Number.NaN)) <= POSITION_ROUNDING_SECONDS;
    if (now - at >= LATE_MS || !isUndisturbed || trackOf(after) !== trackOf(reading)) return position;
    return positionAt({ ...reading, position: value, updatedAt: at }, now);
  }
}
