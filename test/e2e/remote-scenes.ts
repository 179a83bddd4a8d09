/** Every state that the pages can show. Many cannot be had from a real player on demand, so the stream is staged. */
import sharp from 'sharp';
import { seen, tap } from './any-engine.js';

const sky = (...colors) =>
  `<linearGradient id="s" x2="0" y2="1">${colors.map((color, at) => `<stop offset="${at / (colors.length - 1)}" stop-color="${color}"/>`).join('')}</linearGradient><rect width="100%" height="100%" fill="url(#s)"/>`;

const rings = (x, y, color) =>
  [30, 70, 110, 150, 190, 230]
    .map((r) => `<circle cx="${x}" cy="${y}" r="${r}" fill="${color}" opacity=".2"/>`)
    .join('');

const COVERS = {
  dusk: [
    512,
    `${sky('#3b1d7a', '#c2367a', '#ff8a4c', '#ffc46b')}${rings(256, 290, '#ffb36b')}<circle cx="256" cy="290" r="84" fill="#fff0c9"/>
     <path d="M0 340q90-70 190-16t322-34v222H0z" fill="#a52a68"/><path d="M0 380q130 30 250-14t262 14v132H0z" fill="#611d66"/>
     <path d="M0 450q120-56 270-8t242-10v80H0z" fill="#27144d"/>`,
  ],
  sea: [512, `${sky('#04364a', '#0e8388', '#a5d66f')}${rings(360, 170, '#e6fff4')}`],
  wide: [288, `${sky('#ffd93b', '#f0752b')}${rings(256, 144, '#b3200e')}`],
};

export function drawCover(name, side) {
  const [height, shapes] = COVERS[name];
  const drawing = `<svg xmlns="http://www.w3.org/2000/svg" width="512" height="${height}">${shapes}</svg>`;
  return sharp(Buffer.from(drawing)).resize(side).png().toBuffer();
}

const cover = (name) =>
  [128, 512, 1024].map((side) => ({
    src: `/v1/artwork/${name}/${side}`,
    sizes: `${side}x${(COVERS[name][0] * side) / 512}`,
    type: 'image/png',
  }));

export const SIZES = {
  phone: { width: 390, height: 844 },
  safari: { width: 390, height: 664 },
  card: { width: 374, height: 187 },
  small: { width: 320, height: 568 },
  landscape: { width: 844, height: 390 },
  'small-landscape': { width: 568, height: 320 },
  desktop: { width: 1280, height: 800 },
};

export const COMPUTER = 'Living room';

const SEEKING = ['seekto', 'seekforward', 'seekbackward'];
const BASICS = ['play', 'pause', 'toggle', 'stop'];
const SETTINGS = ['setrate', 'setshuffle', 'setrepeat', 'setvolume', 'togglemute'];

export const SONG = {
  id: 'vlc',
  app: 'vlc',
  name: 'VLC',
  source: 'mpris',
  playbackState: 'playing',
  title: 'Last Light Over the Dunes',
  artist: 'The Example Ensemble',
  album: 'Test Patterns',
  artwork: cover('dusk'),
  position: 83,
  duration: 227,
  playbackRate: 1,
  volume: 0.8,
  shuffle: false,
  repeat: 'off',
  actions: [...BASICS, ...SEEKING, ...SETTINGS, 'nexttrack', 'previoustrack'],
};

/** Only a published session has chapters. */
export const BOOK = {
  ...SONG,
  id: 'podcasts',
  app: 'podcasts',
  name: 'Podcast app',
  source: 'published',
  title: 'A Short History of Tides',
  artist: 'The Example Podcast',
  album: undefined,
  artwork: cover('sea'),
  position: 1510,
  duration: 4210,
  playbackRate: 1.25,
  actions: [...BASICS, ...SEEKING, 'setrate', 'setvolume', 'togglemute', 'nexttrack', 'previoustrack'],
  chapterInfo: ['Opening', 'The pull of the Moon', 'Spring and neap', 'Letters'].map((title, at) => ({
    title,
    startTime: at * 1100,
  })),
};

const bare = (name, title, actions) => ({ id: 'app', name, playbackState: 'playing', title, actions });

export function stateOf(player, ...others) {
  const players = Object.fromEntries([player, ...others].map((one) => [one.id, one]));
  return { nowPlaying: player, players, system: { volume: 0.55, muted: false } };
}

const OUTPUTS = ['Speakers', 'Headphones', 'Television'].map((name) => ({ id: name.toLowerCase(), name }));
const withOutput = (state, output, more) => ({
  ...state,
  system: { volume: 0.55, muted: false, outputs: OUTPUTS, output, ...more },
});
const onTelevision = (state) => withOutput(state, 'television', { volume: 1, fixedVolume: true });

const VIDEO = {
  ...bare('Firefox', 'How Dunes Walk', [...BASICS, ...SEEKING]),
  artist: 'The Example Channel',
  artwork: cover('wide'),
  position: 301,
  duration: 742,
};
const NOTICE =
  'The system lets only the app that played last be controlled. Press Play in it once, or run `nowplayd doctor`.';
const IDLE = { nowPlaying: { playbackState: 'none', actions: [] }, players: {} };
export const MARKUP = '<img src=x onerror="document.body.remove()"><script>alert(1)</script>';
export const RADIO = { ...bare('Radio', 'The Night Shift', BASICS), artist: 'Example FM', live: true, position: 754 };

const NO_BUS = {
  name: 'mpris',
  status: 'down',
  reason: 'There is no D-Bus session bus.',
  fix: 'Start nowplayd from inside your desktop session, or run `nowplayd service install`.',
};
const SEVERAL = stateOf(SONG, { ...BOOK, playbackState: 'paused' });
const opens = (name) => (page) => tap(page, name);

/** `shows` is a text that proves the scene is on screen; `act` runs once the page has loaded. */
export const SCENES = {
  playing: { state: stateOf({ ...SONG, repeat: 'all' }), shows: SONG.title },
  paused: { state: { ...stateOf({ ...SONG, playbackState: 'paused' }), system: undefined }, shows: '80%' },
  podcast: {
    state: { ...stateOf(BOOK, SONG), pinned: BOOK.id, sleep: { afterTrack: true } },
    shows: 'pull of the Moon',
  },
  video: { state: stateOf(VIDEO), shows: VIDEO.title },
  advert: { state: stateOf({ ...VIDEO, actions: [...BASICS, 'skipad'] }), shows: 'Skip ad' },
  notice: { state: stateOf({ ...SONG, name: 'Music', actions: [], notice: NOTICE }), shows: 'Press Play in it once' },
  'fixed-volume': { state: onTelevision(stateOf(VIDEO)), shows: 'Television' },
  'no-cover': { state: stateOf({ ...SONG, artwork: undefined, title: MARKUP }), shows: MARKUP },
  live: { state: stateOf(RADIO), shows: 'Live' },
  long: {
    state: stateOf({
      ...BOOK,
      name: 'A player with a name that goes on and on and on',
      title: 'Concerto for Two Windows and a Terminal in D Minor, Op. 404: III. Allegro ma non troppo '.repeat(9),
      artist: 'The Example Ensemble, '.repeat(9),
      album: 'W'.repeat(200),
    }),
    shows: 'Concerto',
  },
  'right-to-left': { state: stateOf({ ...SONG, title: 'آخر ضوء فوق الكثبان (2024)', album: 'דוגמה' }), shows: 'דוגמה' },
  slides: { state: stateOf(bare('Slides', 'Slide 4 of 18', ['previousslide', 'nextslide'])), shows: 'Next slide' },
  call: {
    state: stateOf(
      bare('Calls', 'Weekly meeting', ['togglemicrophone', 'togglecamera', 'togglescreenshare', 'hangup']),
    ),
    shows: 'Hang up',
  },
  players: { state: { ...SEVERAL, pinned: 'vlc' }, act: opens('Switch app'), shows: 'Automatic' },
  volumes: { state: SEVERAL, act: opens('All volumes'), shows: 'Podcast app volume' },
  sound: { state: withOutput(stateOf(SONG), 'speakers'), act: opens('Volumes and outputs'), shows: 'Headphones' },
  'fixed-sound': { state: onTelevision(stateOf(VIDEO)), act: opens('Television'), shows: 'has no volume' },
  chapters: { state: stateOf(BOOK), act: opens('Chapters'), shows: 'Letters' },
  speed: { state: stateOf(BOOK), act: opens('Speed'), shows: 'Normal' },
  sleep: { state: { ...stateOf(SONG), sleep: { afterTrack: true } }, act: opens('Sleep timer'), shows: 'Turn off' },
  settings: { state: stateOf(SONG), sources: [NO_BUS], act: opens('Settings'), shows: NO_BUS.reason },
  refused: {
    state: stateOf(SONG),
    async act(page, stream) {
      await tap(page, 'Next');
      await stream.refuse('VLC did not answer within 2 seconds.');
    },
    shows: 'did not answer',
  },
  idle: { state: IDLE, shows: 'Nothing playing' },
  stopped: {
    state: withOutput(
      { ...IDLE, players: { app: { ...bare('VLC media player', undefined, BASICS), playbackState: 'stopped' } } },
      'speakers',
    ),
    shows: 'Play VLC media player',
  },
  'no-source': { state: IDLE, sources: [NO_BUS], shows: 'nowplayd service install' },
  reconnecting: {
    state: stateOf(SONG),
    async act(page, stream) {
      await seen(page, SONG.title);
      stream.stop();
    },
    shows: 'Reconnecting',
  },
  gone: { shows: 'Can’t reach' },
  blocked: { blocked: true, shows: 'must pass WebSockets on' },
  pairing: {
    state: IDLE,
    async act(page, stream) {
      await seen(page, COMPUTER);
      await stream.revoke();
    },
    shows: 'access was revoked',
  },
};
