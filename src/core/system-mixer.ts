import type { Action, OutputAction, VolumeAction } from '../protocol/actions.js';
import type { Command } from '../protocol/commands.js';
import type { SystemOutput } from '../protocol/state.js';
import { CommandQueue } from './command-queue.js';
import { OutputDial } from './output-dial.js';
import { roundLevel } from './output-level.js';
import { OutputLink, type OutputLinkDeps } from './output-link.js';
import { chooseOutput, nameOutputs } from './output-names.js';
import type { MixerControl } from './source.js';

/** The computer's own volume and outputs, from whichever source has a mixer. */
export class SystemMixer {
  /** What clients see. */
  output?: SystemOutput;

  private readonly queue = new CommandQueue();
  private readonly link: OutputLink;
  private readonly dial: OutputDial;

  constructor(deps: OutputLinkDeps) {
    this.link = new OutputLink(deps);
    this.dial = new OutputDial({ clock: deps.clock, link: this.link, queue: this.queue });
  }

  update(control: MixerControl | undefined, output: SystemOutput | undefined): void {
    const { link } = this;
    const before = link.reading;
    if (control && output && Number.isFinite(output.volume)) {
      // Sound servers go past 100%, and count in steps that are no round fractions.
      const volume = roundLevel(output.volume);
      const named = output.outputs && { outputs: nameOutputs(output.outputs) };
      this.output = { ...output, ...named, volume: Math.min(volume, 1) };
      link.reading = { ...this.output, volume, control };
    } else if (control === before?.control) {
      this.output = link.reading = undefined;
    }
    this.dial.notice(before, link.reading);
  }

  /** Resolves with whether the effect showed. */
  send(command: Command<VolumeAction>): Promise<boolean> {
    if (command.action === 'setmuted') return this.change(command.action, 'muted', () => command.muted);
    if (command.action === 'togglemute') return this.change(command.action, 'muted', () => !this.link.mixer.muted);
    return this.dial.turn(command);
  }

  switchOutput(command: Command<OutputAction>): Promise<boolean> {
    return this.change(command.action, 'output', () => chooseOutput(command, this.output));
  }

  /** Changes what is either so or not. It waits for all before it to show, and all after it wait for it. */
  private change<K extends 'muted' | 'output'>(action: Action, key: K, goal: () => SystemOutput[K]): Promise<boolean> {
    const { link, dial } = this;
    dial.endBatch();
    return this.queue.add(action, async () => {
      await dial.settled;
      const wanted = goal();
      const shows = (): boolean => this.output?.[key] === wanted;
      if (await link.holdsAlready(shows)) return true;
      await link.hand({ [key]: wanted });
      return link.confirm(shows);
    });
  }
}
