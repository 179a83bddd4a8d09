/** Recognises one player that is on the bus twice. */
import type { RemotePlayer } from './remote-player.js';

/** mpv and VLC, when they load their MPRIS plug-in twice, take `vlc` and `vlc.instance<pid>` from one process. */
export function areTwins(one: RemotePlayer, other: RemotePlayer): boolean {
  if (one.pid === undefined || one.pid !== other.pid) return false;
  return one.name.startsWith(`${other.name}.instance`) || other.name.startsWith(`${one.name}.instance`);
}

/** Plasma's browser extension announces what the browser announces too, and with more detail and more controls. */
export function isBrowserBridge({ name }: RemotePlayer): boolean {
  return name.startsWith('plasma-browser-integration');
}

const BROWSERS = /^(?:firefox|librewolf|chrom|brave|vivaldi|edge|opera)/;

export function speaksFor(bridge: RemotePlayer, browser: RemotePlayer): boolean {
  const { browserPid, tags } = bridge.model.track;
  if (bridge === browser) return false;
  if (browserPid !== undefined && browserPid === browser.pid) return true;
  // In a sandbox the process ids differ. A browser's title may be the tab's, with the site's name added.
  const sameTitle = tags.title !== undefined && browser.model.track.tags.title?.includes(tags.title) === true;
  return sameTitle && BROWSERS.test(browser.model.app);
}
