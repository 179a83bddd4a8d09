import type { OutputAction, VolumeAction } from '../protocol/actions.js';
import type { Command } from '../protocol/commands.js';
import { NowplaydError, quote } from '../protocol/errors.js';
import type { SystemOutput } from '../protocol/state.js';
import type { Clock } from './clock.js';
import { outputShows } from './command-effect.js';
import { CommandQueue } from './command-queue.js';
import { confirm, deliver } from './delivery.js';
import { foldName } from './player-names.js';
import { resolveOutputChange } from './resolve-command.js';
import type { MixerControl, OutputChange } from './source.js';

export interface SystemMixerDeps {
  clock: Clock;
  onChange(listener: () => void): () => void;
}

/** The computer's own volume, from whichever source has a mixer. */
export class SystemMixer {
  output?: SystemOutput;

  private control?: MixerControl;
  private readonly queue = new CommandQueue();

  constructor(private readonly deps: SystemMixerDeps) {}

  update(control: MixerControl | undefined, output: SystemOutput | undefined): void {
    if (output && Number.isFinite(output.volume)) {
      // Sound servers go past 100%, and count in steps that are no round fractions.
      const volume = Math.round(Math.min(Math.max(output.volume, 0), 1) * 1000) / 1000;
      this.output = { ...output, volume };
      this.control = control;
    } else if (control === this.control) {
      this.output = this.control = undefined;
    }
  }

  /** Resolves with whether the effect showed. */
  send(command: Command<VolumeAction>): Promise<boolean> {
    return this.queue.add(command.action, async () => {
      const { output: before, control } = this;
      if (!before || !control) {
        throw new NowplaydError(
          'unsupported',
          'There is no system volume here; /v1/sources says why. Add player=active (or --player active) for the volume of the player.',
        );
      }
      return this.apply(control, resolveOutputChange(command, before), before);
    });
  }

  switchOutput(command: Command<OutputAction>): Promise<boolean> {
    return this.queue.add(command.action, async () => {
      const { output: before, control } = this;
      const outputs = before?.outputs ?? [];
      if (!before || !control || outputs.length === 0) {
        throw new NowplaydError('unsupported', 'The sound output cannot be switched here.');
      }
      const wanted = command.action === 'setoutput' ? command.output : undefined;
      const chosen =
        wanted === undefined
          ? outputs[(outputs.findIndex(({ id }) => id === before.output) + 1) % outputs.length]
          : (outputs.find(({ id }) => id === wanted) ??
            outputs.find(({ name }) => foldName(name) === foldName(wanted)));
      if (chosen) return this.apply(control, { output: chosen.id }, before);
      const names = outputs.map(({ name }) => quote(name)).join(', ');
      throw new NowplaydError('not_found', `No output is called ${quote(wanted ?? '')}. The outputs are: ${names}.`);
    });
  }

  private async apply(control: MixerControl, change: OutputChange, before: SystemOutput): Promise<boolean> {
    await deliver(this.deps.clock, 'The mixer', control.set(change));
    const shows = (): boolean => outputShows(change, before, this.output);
    return confirm({ ...this.deps, shows, refresh: () => control.refresh() });
  }
}
