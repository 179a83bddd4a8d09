import { desktopSuite } from '../../../support/desktop-suite.js';
import { describeWith } from '../../../support/needs.js';

const PLAYERS = [
  { id: 'audacious', needs: [], settings: ['volume'] },
  { id: 'mopidy', needs: ['gstreamer', 'mpd'], settings: ['volume', 'repeat', 'shuffle'] },
  { id: 'celluloid', needs: ['display'], settings: ['volume', 'repeat', 'rate'] },
];

for (const { needs, ...player } of PLAYERS) {
  describeWith('bus', 'mpv', 'pulse', 'network', player.id, ...needs)(`real ${player.id}`, () => desktopSuite(player));
}
