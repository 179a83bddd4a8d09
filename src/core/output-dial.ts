/**
 * Sets the system's volume at the pace of a dial, however slow the mixer is.
 *
 * Commands that arrive while the mixer is busy add up into one, which is sent without waiting for the last to show.
 * Steps count from what was asked, not from a reading that may be late or rounded. So no step is lost, and a turn ends
 * at most two deliveries and one reading after its last step.
 */
import { NowplaydError, quote } from '../protocol/errors.js';
import type { Clock } from './clock.js';
import type { CommandQueue } from './command-queue.js';
import { cameNear, gapBetween, type LevelCommand, levelAfter, mayBeRoundingOf } from './output-level.js';
import type { MixerReading, OutputLink } from './output-link.js';

/** A level that was sent. */
interface Ask {
  level: number;
  /** The level at which this turn of the dial began. */
  from: number;
  /** The last few levels that it was sent through. */
  earlier: number[];
  /** Undefined while that is not known. */
  shown?: boolean;
  /** Ends the wait for it, because a later one that includes its steps has shown. */
  confirm?(): void;
}

/** While a dial turns, sending its steps comes before reading them back, but for no longer than this. */
const READ_EVERY_MS = 250;
/** An earlier step that still shows after this long is taken for the mixer's rounding of the last. */
const LATE_BY_MS = 60;
const REMEMBERED_STEPS = 40;

export class OutputDial {
  /** Resolves when the last level that was sent has shown, or has failed to. */
  settled: Promise<unknown> = Promise.resolve();

  private asked?: Ask;
  /** When the mixer last gave a reading, or was asked for one. */
  private heardAt = 0;
  private waiting?: { commands: LevelCommand[]; outcome?: Promise<boolean> };

  constructor(private readonly deps: { clock: Clock; link: OutputLink; queue: CommandQueue }) {}

  /** Resolves with whether the effect showed. */
  turn(command: LevelCommand): Promise<boolean> {
    const batch = this.waiting ?? { commands: [] };
    this.waiting = batch;
    batch.commands.push(command);
    const close = (): void => {
      if (this.waiting === batch) this.waiting = undefined;
    };
    batch.outcome ??= this.deps.queue
      .add(command.action, (release) => {
        close();
        return this.carryOut(batch.commands, release);
      })
      // The queue may refuse it without giving it a turn.
      .finally(close);
    return batch.outcome;
  }

  /** Another kind of command has joined the queue, and no later step may pass it. */
  endBatch(): void {
    this.waiting = undefined;
  }

  /** Forgets what was asked once the output is another, or somebody else has moved it. */
  notice(before: MixerReading | undefined, now: MixerReading | undefined): void {
    this.heardAt = this.deps.clock.monotonic();
    if (!this.asked) return;
    const { level, shown } = this.asked;
    const isSame = before && now && before.output === now.output;
    if (!isSame || (shown !== undefined && gapBetween(level, now.volume) > gapBetween(level, before.volume))) {
      this.asked = undefined;
    }
  }

  private async carryOut(commands: LevelCommand[], release: () => void): Promise<boolean> {
    const { link } = this.deps;
    const goal = (): number => commands.reduce(levelAfter, this.levelToStepFrom());
    if (await link.holdsAlready(() => this.standsAt(goal()))) {
      if (goal() !== this.asked?.level) this.asked = undefined;
      return true;
    }
    const overtaken = this.underWay;
    const earlier = overtaken ? [...overtaken.earlier.slice(-REMEMBERED_STEPS), overtaken.level] : [];
    const ask: Ask = { level: goal(), from: overtaken?.from ?? link.mixer.volume, earlier };
    this.asked = ask;
    const outcome = new Promise<boolean>((resolve, reject) => {
      ask.confirm = () => resolve(true);
      this.reach(ask, release).then(resolve, reject);
    });
    this.settled = outcome.then(
      (shown) => {
        ask.shown = shown;
        if (shown) overtaken?.confirm?.();
      },
      () => {
        this.asked = undefined;
      },
    );
    return outcome;
  }

  private async reach(ask: Ask, release: () => void): Promise<boolean> {
    const { clock, link } = this.deps;
    const { output } = link.mixer;
    await link.hand({ volume: ask.level });
    release();
    const handedAt = clock.monotonic();
    // How long after the delivery the newest reading was asked for.
    let readAfter: number | undefined;
    const reread = async (): Promise<void> => {
      const now = clock.monotonic();
      const isOvertaken = this.waiting !== undefined || this.asked !== ask;
      if (isOvertaken && now - this.heardAt < READ_EVERY_MS) return;
      this.heardAt = now;
      await link.refresh();
      readAfter = now - handedAt;
    };
    const shows = ({ reading } = link): boolean => {
      if (!reading || reading.output !== output) return false;
      if (reading.volume === ask.level) return true;
      // A level that is merely near may be this one rounded, or an earlier step that is late.
      const patience = ask.earlier.includes(reading.volume) ? LATE_BY_MS : 0;
      return readAfter !== undefined && readAfter >= patience && cameNear(ask.level, ask.from, reading.volume);
    };
    return link.confirm(() => ask.shown ?? shows(), reread);
  }

  private get underWay(): Ask | undefined {
    return this.asked?.shown === undefined ? this.asked : undefined;
  }

  private standsAt(level: number): boolean {
    if (this.underWay) return false;
    return level === this.deps.link.mixer.volume || (level === this.asked?.level && this.asked.shown === true);
  }

  private levelToStepFrom(): number {
    const { volume, fixedVolume, outputs, output } = this.deps.link.mixer;
    if (fixedVolume) {
      const name = outputs?.find(({ id }) => id === output)?.name;
      throw new NowplaydError(
        'unsupported',
        `The output${name ? ` ${quote(name)}` : ''} has no volume of its own. Use the device's controls, add player=active (or --player active) for the volume of the player, or choose another output with setoutput.`,
      );
    }
    return this.asked && (this.underWay || mayBeRoundingOf(this.asked.level, volume)) ? this.asked.level : volume;
  }
}
