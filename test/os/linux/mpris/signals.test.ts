/** Signals may be absent, doubled, early or endless, and players may go at any moment. */
import { setTimeout as delay } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { startBus } from '../../../support/bus.js';
import { shareStage, startStage } from '../../../support/linux-stage.js';
import { describeWith } from '../../../support/needs.js';
import { observe } from '../../../support/observer.js';
import { busError, countingFrom, metadata, startScriptedPlayer } from '../../../support/scripted-player.js';
import { startServer } from '../../../support/server.js';

const never = () => new Promise(() => {});
const PAUSED = { PlaybackStatus: ['s', 'Paused'] };

describeWith('bus')('players that misbehave', () => {
  let [stage, observer] = [];
  shareStage((started) => {
    stage = started;
    observer = started.observer;
  });

  async function shown(name, script) {
    const player = await stage.scripted(name, script);
    await expect.poll(observer.ids).toContain(name);
    return player;
  }
  const reads = (player) => player.calls.filter(([member]) => member === 'GetAll').length;

  it('shows a pause from its signal alone', async () => {
    const player = await shown('app');
    player.methods.GetAll = never;
    player.set(PAUSED);
    await expect.poll(() => observer.player('app').playbackState).toBe('paused');
  });

  it('reads a property that a signal only invalidates', async () => {
    const player = await shown('app');
    player.change({ Volume: ['d', 0.2] });
    player.signal({}, ['Volume']);
    await expect.poll(() => observer.player('app').volume).toBe(0.2);
  });

  it('does not go back on a signal that came before the property had changed', async () => {
    const player = await shown('app');
    const sent = observer.record();
    const Volume = () => {
      // GetAll reads this after the status, so that one reply still says Playing.
      player.change({ ...PAUSED, Volume: ['d', 0.1] });
      return ['d', 0.1];
    };
    player.change({ Volume });
    player.signal(PAUSED);
    await expect.poll(() => observer.player('app')).toMatchObject({ playbackState: 'paused', volume: 0.1 });
    expect(sent().map(({ players }) => players.app.playbackState)).not.toContain('playing');
  });

  it('heals an unsignalled change by polling, and sends nothing else, for doubled signals or whole seconds', async () => {
    const exact = countingFrom(30);
    const Position = () => ['x', Math.floor(exact()[1] / 1e6) * 1e6];
    const player = await shown('app', { properties: { Position } });
    const sent = observer.record();
    for (let copy = 0; copy < 3; copy++) player.signal({ PlaybackStatus: ['s', 'Playing'], Metadata: metadata() });
    // The first look and the three that follow it. Only the poll reads after those.
    await expect.poll(() => reads(player)).toBeGreaterThanOrEqual(4);
    player.change({ Volume: ['d', 0.9] });
    await expect.poll(() => observer.player('app').volume).toBe(0.9);
    expect(sent()).toHaveLength(1);
  });

  it('shows no frame of the old track at zero, when the position starts again before the new track is named', async () => {
    const player = await shown('app');
    player.methods.Next = () => {
      player.change({ Position: ['x', 0] });
      setTimeout(() => player.set({ Metadata: metadata('Second') }), 20);
    };
    const sent = observer.record();
    expect(await observer.command('next')).toMatchObject({ confirmed: true, player: { title: 'Second' } });
    await expect.poll(() => sent().map(({ nowPlaying }) => nowPlaying.title)).toEqual(['Second']);
  });

  it('sends one frame for a seek that lands only after it was first read back', async () => {
    const exact = countingFrom(30);
    let offset = 0;
    const player = await shown('app', { properties: { Position: () => ['x', exact()[1] + offset] } });
    player.methods.SetPosition = (_, target) => {
      offset += 100_000;
      setTimeout(() => {
        offset = target - exact()[1];
      }, 50);
    };
    const sent = observer.record();
    expect(await observer.command('seekto', { seekTime: 100 })).toMatchObject({ confirmed: true });
    await expect.poll(() => sent().map(({ nowPlaying }) => nowPlaying.position >= 100)).toEqual([true]);
  });

  it('shows a player that held its name before it could answer, and has no identity', async () => {
    const refuse = () => Promise.reject(busError('UnknownObject'));
    const player = await stage.scripted('late', { identity: '', methods: { Get: refuse, GetAll: refuse } });
    await expect.poll(() => reads(player)).toBeGreaterThan(0);
    delete player.methods.GetAll;
    await expect.poll(() => observer.player('late')).toMatchObject({ name: 'late', title: 'Scripted Song' });
  });

  it('asks a player that was only slow to start for no property that it lacks, which Celluloid does not survive', async () => {
    const methods = {
      GetAll() {
        delete methods.GetAll;
        throw busError('UnknownMethod');
      },
    };
    const player = await stage.scripted('app', { methods });
    await expect.poll(observer.ids).toEqual(['app']);
    expect(player.calls.flat()).not.toContain('Shuffle');
  });

  it('shows one connection once, for as long as it holds any name', async () => {
    const player = await shown('app');
    await player.claim('alias');
    await player.release('app');
    await shown('other');
    expect(observer.ids()).toEqual(['app', 'other']);
    await player.release('alias');
    await expect.poll(observer.ids).toEqual(['other']);
  });

  it('does not confirm a command that is accepted and ignored', async () => {
    await shown('app', { methods: { Set() {} } });
    const reply = await observer.command('setvolume', { player: 'app', volume: 0.9 });
    expect(reply).toMatchObject({ ok: true, confirmed: false, player: { volume: 0.5 } });
  });

  it('fails a command during which the player dies, and forgets the player', async () => {
    const player = await shown('app');
    player.methods.Pause = () => player.quit();
    expect(await observer.command('pause')).toMatchObject({ status: 502, error: { code: 'player_failed' } });
    await expect.poll(observer.ids).toEqual([]);
  });

  it('thins out 1,000 signals a second, ends on the last, and serves others meanwhile', async () => {
    const [flooder] = await Promise.all([shown('flooder'), shown('calm')]);
    const sent = observer.record();
    const startedAt = performance.now();
    async function flood() {
      for (let count = 1; count <= 2000; count++) {
        flooder.set({ Volume: ['d', count / 2500] });
        if (count % 10 === 0) await delay(Math.max(startedAt + count - performance.now(), 0));
      }
    }
    const [reply] = await Promise.all([observer.command('pause', { player: 'calm' }), flood()]);
    expect(reply).toMatchObject({ confirmed: true });
    await expect.poll(() => observer.player('flooder').volume).toBe(0.8);
    const tenths = (performance.now() - startedAt) / 100 + 1;
    expect(sent().length).toBeLessThan(8 * tenths);
    expect(reads(flooder)).toBeLessThan(3 * tenths);
  });

  it('keeps up with 100 players that come and go, and with 100 that leave before they are read', async () => {
    const hundred = (prefix) => Array.from({ length: 100 }, (_, index) => stage.scripted(`${prefix}.instance${index}`));
    const players = await Promise.all(hundred('app'));
    await Promise.all(hundred('brief').map(async (player) => (await player).quit()));
    await expect.poll(() => observer.ids().map((id) => id.split('-')[0])).toEqual(Array(100).fill('app'));
    expect(await observer.command('pause', { player: 'all' })).toMatchObject({ ok: true });
    expect(players.map((player) => player.commands())).toEqual(Array(100).fill([['Pause']]));
    for (const player of players) player.quit();
    await expect.poll(observer.ids).toEqual([]);
  });
});

describeWith('bus')('the session bus', () => {
  it('is waited for with a reason and a fix, at the start and after it has died', async () => {
    const { bus, observer, scripted, stop } = await startStage({ launched: false });
    onTestFinished(stop);
    const down = {
      status: 'down',
      reason: expect.stringContaining(bus.dir),
      fix: expect.stringContaining('DBUS_SESSION'),
    };
    for (const name of ['first', 'second']) {
      await expect.poll(() => observer.source('mpris')).toMatchObject(down);
      await expect.poll(observer.ids).toEqual([]);
      await bus.launch();
      await scripted(name);
      await expect.poll(observer.ids).toEqual([name]);
      expect(await observer.source('mpris')).toEqual({ name: 'mpris', status: 'up' });
      expect(await observer.command('pause')).toMatchObject({ confirmed: true });
      await bus.kill();
    }
  });

  // https://github.com/Alexays/Waybar/issues/5145
  it('is served from the start although one of its players is hung, which shows when it wakes', async () => {
    const bus = await startBus();
    onTestFinished(() => bus.stop());
    const hung = await startScriptedPlayer(bus, 'hung', { methods: { Get: never, GetAll: never } });
    await startScriptedPlayer(bus, 'well');
    const server = await startServer({ env: bus.env });
    onTestFinished(() => server.stop());
    const observer = await observe(server);
    await expect.poll(observer.ids).toEqual(['well']);
    delete hung.methods.GetAll;
    await expect.poll(observer.ids).toEqual(['hung', 'well']);
  });
});
