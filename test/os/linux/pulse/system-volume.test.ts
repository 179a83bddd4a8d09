import { setTimeout as delay } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { PulseSource } from '../../../../src/os/linux/pulse/pulse-source.js';
import { startBus } from '../../../support/bus.js';
import { shareStage } from '../../../support/linux-stage.js';
import { describeWith } from '../../../support/needs.js';
import { pactl, startPulse } from '../../../support/pulse.js';
import { depsOn } from '../../../support/scripted-player.js';

describeWith('bus', 'pulse')('the system volume, with real PulseAudio', () => {
  let [stage, observer, pulse] = [];
  shareStage((started) => {
    stage = started;
    observer = started.observer;
  });

  const system = () => observer.state().system;
  const mixer = (...args) => pactl(stage.bus, ...args);
  const percents = async (sink = 'speakers') => (await mixer('get-sink-volume', sink)).match(/\d+%/g);

  async function expectDown(reason) {
    await expect
      .poll(() => observer.source('pulse'))
      .toMatchObject({ status: 'down', reason: expect.stringMatching(reason), fix: expect.any(String) });
    await expect.poll(system).toBeUndefined();
    expect((await observer.command('volumeup')).error.code).toBe('unsupported');
  }

  it('says why it is missing, and appears with the sound server', async () => {
    await expectDown(/No sound server answers/);
    pulse = await startPulse(stage.bus);
    await expect.poll(system).toEqual({ volume: 1, muted: false });
    expect(await observer.source('pulse')).toEqual({ name: 'pulse', status: 'up' });
  });

  it('is set, stepped and capped', async () => {
    for (const [action, parameters, volume] of [
      ['setvolume', { volume: '40%' }, 0.4],
      ['volumedown', {}, 0.35],
      ['volumeup', { step: 0.9 }, 1],
    ]) {
      expect(await observer.command(action, parameters)).toMatchObject({ confirmed: true, system: { volume } });
      expect(await percents()).toEqual([`${volume * 100}%`, `${volume * 100}%`]);
    }
  });

  it('is muted and unmuted', async () => {
    expect(await observer.command('togglemute')).toMatchObject({ confirmed: true, system: { muted: true } });
    expect(await mixer('get-sink-mute', 'speakers')).toBe('Mute: yes');
    expect(await observer.command('setmuted', { muted: false })).toMatchObject({ confirmed: true });
    expect(await mixer('get-sink-mute', 'speakers')).toBe('Mute: no');
  });

  it('follows changes from elsewhere, and keeps the balance that they set', async () => {
    await mixer('set-sink-volume', 'speakers', '80%', '40%');
    await expect.poll(system).toEqual({ volume: 0.8, muted: false });
    await observer.command('setvolume', { volume: 0.5 });
    expect(await percents()).toEqual(['50%', '25%']);
    await mixer('set-sink-volume', 'speakers', '240%');
    await expect.poll(system).toEqual({ volume: 1, muted: false });
  });

  it('follows the default output, whatever that is called, and is down while there is none', async () => {
    await mixer('load-module', 'module-null-sink', 'sink_name=phones', 'sink_properties=device.description=Kopfhörer');
    await mixer('set-sink-volume', 'phones', '30%');
    await mixer('set-default-sink', 'phones');
    await expect.poll(system).toEqual({ volume: 0.3, muted: false });
    await observer.command('volumeup');
    expect([await percents('phones'), await percents()]).toEqual([
      ['35%', '35%'],
      ['240%', '240%'],
    ]);

    await mixer('unload-module', 'module-null-sink');
    await expectDown(/has no output/);
    await mixer('load-module', 'module-null-sink', 'sink_name=speakers');
    await expect.poll(system).toEqual({ volume: 1, muted: false });
  });

  it('starts no process at rest', async () => {
    // The server numbers its clients, so two of our own in a row show that nobody came between them.
    const clientNumber = async () => Number(/Client Index: (\d+)/.exec(await mixer('info'))[1]);
    const othersWithin = async (ms) => {
      const first = await clientNumber();
      await delay(ms);
      return (await clientNumber()) - first - 1;
    };
    await expect.poll(() => othersWithin(1000)).toBe(0);
  });

  it('goes when the sound server dies, and returns with it', async () => {
    await pulse.stop();
    await expectDown(/No sound server answers/);
    await startPulse(stage.bus);
    await expect.poll(system).toEqual({ volume: 1, muted: false });
    expect(await observer.command('setvolume', { volume: 0.2 })).toMatchObject({ confirmed: true });
  });

  it('is found by its socket, long before the next try is due', async () => {
    const bus = await startBus({ launched: false });
    onTestFinished(() => bus.stop());
    // A clock whose waits never end.
    const deps = depsOn(bus);
    const source = new PulseSource({ ...deps, clock: { ...deps.clock, after: () => () => {} } });
    onTestFinished(() => source.stop());
    const outputs = [];
    await source.start({ status() {}, system: (output) => outputs.push(output) });
    expect(outputs.at(-1)).toBeUndefined();
    await startPulse(bus);
    await expect.poll(() => outputs.at(-1)).toEqual({ volume: 1, muted: false });
  });

  it('says how to get pactl where that is not installed', async () => {
    const source = new PulseSource(depsOn({ env: { ...stage.bus.env, PATH: stage.bus.dir } }));
    const statuses = [];
    await source.start({ status: (status) => statuses.push(status), system() {} });
    await source.stop();
    expect(statuses).toEqual([
      { status: 'down', reason: 'pactl is not installed.', fix: expect.stringContaining('pulseaudio-utils') },
    ]);
  });
});
