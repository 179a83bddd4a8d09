import { messageOf } from '../../../protocol/errors.js';
import { createMergePatch } from '../../../protocol/merge-patch.js';
import type { Player } from '../../../protocol/state.js';
import type { Exporter, ExporterDeps } from '../../exporter.js';
import { KeptHelper } from '../../helper/kept-helper.js';
import type { Bridge } from '../bridge/bridge.js';
import { hex, type Word } from '../bridge/channel.js';
import { launchBridge } from '../bridge/launch-bridge.js';
import { refusalOf } from '../bridge/lines.js';
import { commandOf, showWords } from './macos-item.js';

/** What one run of the bridge has been told. */
interface Item {
  bridge: Bridge;
  shown?: Player;
  coverSrc?: string;
}

/**
 * Shows the active published session in Control Center, and takes its buttons and the media keys.
 * macOS gives each process one item, for as long as it lives. So a helper runs only while there is something to show.
 */
export class MacosExporter implements Exporter {
  private wanted?: Player;
  private helper?: KeptHelper<Bridge>;
  private item?: Item;
  private syncing: Promise<void> = Promise.resolve();
  private stopped = false;

  constructor(private readonly deps: ExporterDeps) {}

  show([active]: Player[]): void {
    if (this.stopped) return;
    this.wanted = active;
    this.syncSoon();
  }

  async stop(): Promise<void> {
    this.show([]);
    this.stopped = true;
    await Promise.all([this.helper?.stop(), this.syncing]);
  }

  /** Each step looks at the newest wish, so a burst of changes costs one update. */
  private syncSoon(): void {
    this.syncing = this.syncing.then(() => this.sync());
  }

  private async sync(): Promise<void> {
    const { helper, item, wanted } = this;
    if (!wanted) {
      this.helper = this.item = undefined;
      await helper?.stop();
    } else if (!helper) {
      await this.startHelper();
    } else if (item) {
      await this.update(item, wanted).catch((error: unknown) => item.bridge.kill(messageOf(error)));
    }
  }

  private async update(item: Item, player: Player): Promise<void> {
    if (item.shown && !createMergePatch(item.shown, player)) return;
    const largest = player.artwork?.at(-1);
    if (largest?.src !== item.coverSrc) {
      const cover = largest && (await this.deps.coverOf(player).catch(() => undefined));
      await tell(item, 'cover', hex(cover?.bytes), ...(largest?.sizes.split('x').map(Number) ?? []));
      item.coverSrc = largest?.src;
    }
    item.shown = player;
    await tell(item, 'show', ...showWords(player, this.deps.clock.now()));
  }

  private startHelper(): Promise<void> {
    const { clock, log, onCommand } = this.deps;
    this.helper = new KeptHelper({
      clock,
      open: async () => (await launchBridge(this.deps)).bridge,
      onUp: (bridge) => {
        const item: Item = { bridge };
        bridge.onLine = (line) => {
          const command = line.type === 'pressed' && item.shown && commandOf(line, item.shown);
          if (command) onCommand(command);
        };
        this.item = item;
        this.syncSoon();
      },
      onDown: (reason) => {
        this.item = undefined;
        log.warn(`Published sessions are not shown in Control Center for now: ${reason}`);
      },
    });
    return this.helper.start();
  }
}

async function tell({ bridge }: Item, verb: string, ...words: Word[]): Promise<void> {
  const result = await bridge.request(verb, ...words);
  if (result.error) throw new Error(refusalOf(result));
}
