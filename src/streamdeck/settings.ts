/** What the app stores for the plugin, and what the plugin and its inspector say to each other. */

export const PLUGIN_UUID = 'local.nowplayd.deck';

/** The one item of the touch strip's layout: a picture that fills it. */
export const STRIP_ITEM = 'picture';

/** One key's or dial's own. They are exported with a profile, so they never hold a secret. */
export type KeySettings = Partial<Record<'player' | 'action' | 'value' | 'mode' | 'step' | 'output' | 'text', string>>;

/** Without `url`, the server is the one on this computer, and `token` is the one that the plugin made itself there. */
export type GlobalSettings = { url?: string; token?: string };

/** The settings that have a value, as text. A profile from elsewhere may hold anything. */
export function readSettings(stored: unknown): Record<string, string> {
  const texts = Object.entries(Object(stored)).map(([name, value]) => [
    name,
    ['string', 'number', 'boolean'].includes(typeof value) ? String(value).trim() : '',
  ]);
  return Object.fromEntries(texts.filter(([, text]) => text));
}

export type Choice = [value: string, label: string];

export type InspectorRequest = { ask: 'report' } | { ask: 'local' } | { ask: 'pair'; address: string; code: string };

export type InspectorReport = {
  /** The address that was paired with, if one was. */
  url?: string;
  connected: boolean;
  status: string;
  apps: Choice[];
  outputs: Choice[];
  /** Why this key's last command was refused. */
  refusal?: string;
};

/** The answer to `pair` has the reason for a failure, or an empty one. */
export type InspectorMessage = { report: InspectorReport } | { pairingProblem: string };
