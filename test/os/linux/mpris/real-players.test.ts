import { afterAll, expect, it } from 'vitest';
import { behaviourSuite } from '../../../support/behaviour-suite.js';
import { startBus } from '../../../support/bus.js';
import { media, TRACKS } from '../../../support/media.js';
import { startMediaSite } from '../../../support/media-site.js';
import { describeWith } from '../../../support/needs.js';
import { startPulse } from '../../../support/pulse.js';
import { startChromium, startFirefox, startMpd, startMpv, startVlc } from '../../../support/real-players.js';
import { startServer } from '../../../support/server.js';

const PLAYERS = [
  { id: 'mpv', launch: startMpv, settings: ['volume', 'repeat', 'rate'], playsAfterStop: false },
  { id: 'vlc', launch: startVlc, settings: ['volume', 'repeat', 'shuffle', 'rate'], needsPulse: true },
  // mpDris2 sets repeat with two commands, and the second can swallow mpd's news of the first.
  { id: 'mpd', launch: startMpd, settings: ['volume', 'repeat', 'shuffle'], slowSettings: ['repeat'] },
  { id: 'chromium', launch: startChromium, settings: [], playsAfterStop: false },
  { id: 'firefox', launch: startFirefox, settings: ['volume'], needsPulse: true, playsAfterStop: false },
];

for (const { id, launch, needsPulse, ...abilities } of PLAYERS) {
  // The mpv group brings ffmpeg, which makes the tracks.
  describeWith(
    'bus',
    'mpv',
    id,
    ...(needsPulse ? ['pulse'] : []),
  )(`real ${id}`, () => {
    let [bus, site, server, player] = [];
    afterAll(async () => {
      await server?.stop();
      await bus?.stop();
      site?.stop();
    });

    async function start() {
      [bus, site] = await Promise.all([startBus(), startMediaSite()]);
      if (needsPulse) await startPulse(bus);
      const playlist = { url: site.pageUrl, files: [...media().songs, site.radioUrl], output: 'pulse' };
      server = await startServer({ env: bus.env });
      player = await launch(bus, playlist);
      return { server, witness: player.witness };
    }

    function more(stage) {
      it('shows a live stream as live, with no duration and no seeking', async () => {
        await stage.send('next');
        await stage.send('next');
        const isLive = async () => {
          // Firefox restates what it has buffered only when it pauses or resumes.
          if (id === 'firefox') await stage.send('toggle');
          return stage.observer.player(id).live;
        };
        await expect.poll(isLive, { interval: id === 'firefox' ? 1000 : 25 }).toBe(true);
        expect(stage.observer.player(id)).not.toHaveProperty('duration');
        expect((await stage.observer.command('seekto', { seekTime: 5 })).error.code).toBe('unsupported');
      });

      if (id !== 'chromium') return;
      it('does not take the logo that it gives for a track without a cover', async () => {
        await expect.poll(() => stage.witness.ask('metadata', 'mpris:artUrl')).toMatch(/^file:/);
        // Two commands give a cover the time to load.
        await stage.send('pause');
        await stage.send('play');
        expect(stage.observer.player(id)).not.toHaveProperty('artwork');
      });
    }

    behaviourSuite({ start, id, tracks: TRACKS, ...abilities, more });
  });
}
