/** A stand-in that lets a missing retain through would pass a bridge that crashes on a Mac. */
import { expect, it } from 'vitest';
import { hex } from '../../../src/os/macos/bridge/channel.js';
import { launchBridge } from '../../../src/os/macos/bridge/launch-bridge.js';
import { Link } from '../../../src/os/macos/source/link.js';
import { describeWith } from '../../support/needs.js';
import { depsOf } from './rig.js';
import { IINA, startMac } from './stand-in/mac.js';

/** Reads, commands and publishes with a bridge that has this fault, and gives what the stand-in found. */
async function faultsWith(planted) {
  const mac = await startMac({ planted });
  const app = mac.open(IINA);
  const { bridge } = await launchBridge(depsOf(mac));
  const work = async () => {
    const link = new Link(bridge);
    await bridge.request('watch');
    await link.read();
    await bridge.request('send', app.pid, 1500, 24, 'kMRMediaRemoteOptionPlaybackPosition', 0);
    await bridge.request('cover', hex('picture'), 512, 512);
    for (const title of ['One', 'Two']) await bridge.request('show', 1, 0, hex(title), ...'------', 1);
  };
  // The stand-in ends the helper at the fault.
  await work().catch(() => {});
  await bridge.close();
  return mac.stop().catch(({ message }) => message);
}

describeWith('native')('the stand-in', () => {
  it('finds nothing in the bridge as it is', async () => {
    expect(await faultsWith(undefined)).toBeUndefined();
  });

  it.each([
    ["MediaRemote's constants", ['frameworks.c', 'CFRetain(exported)', 'exported'], 'a constant String was released'],
    ['what is kept from a callback', ['frameworks.c', 'if (value) CFRetain(value);', ''], 'heap-use-after-free'],
    ['a published cover', ['publish.c', 'CFRetain(artwork)', 'artwork'], 'heap-use-after-free'],
  ])('catches a missing retain of %s', async (_, planted, finding) => {
    expect(await faultsWith(planted)).toContain(finding);
  });
});
