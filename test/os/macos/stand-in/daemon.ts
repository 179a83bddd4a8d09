/** The far side of each call that the stand-in's frameworks make: mediaremoted, coreaudiod and the rest. */
import { PLAYING, PublishingApp } from './app.js';
import { Instance } from './wire.js';

export const NEVER = Symbol('no answer');

const prefixed = (info) =>
  Object.fromEntries(Object.entries(info).map(([key, value]) => [`kMRMediaRemoteNowPlayingInfo${key}`, value]));

export const infoOf = (app) => (app?.info && Object.keys(app.info).length > 0 ? prefixed(app.info) : undefined);

export function commandsOf(app) {
  // A command that an app lacks may be listed all the same, as disabled.
  const listed = [...new Set([...app.commands, 4, 5, 24])];
  return listed.map((id) => ({ id, enabled: app.commands.includes(id), options: app.commandOptions?.[id] }));
}

function clientOf(app) {
  const { pid, bundleId, parentBundleId, name } = app ?? {};
  return app && new Instance('MRClient', { pid, bundleId, parentBundleId, name });
}

/** The calls of one helper process, by name. */
export function callsOf(mac, helper) {
  const visible = () => (mac.blocked ? [] : mac.apps);
  const elected = () => visible().find((app) => app === mac.elected);
  const about = (pid, answer) => {
    const app = pid === 0 ? elected() : visible().find((candidate) => candidate.pid === pid);
    return app?.hung ? NEVER : answer(app);
  };
  const own = () => {
    helper.app ??= new PublishingApp(mac, {
      pid: helper.pid,
      name: 'perl',
      press: (event) => helper.push('press', event),
    });
    return helper.app;
  };
  return {
    absent: () => mac.absent,
    register: () => {
      helper.registered = true;
    },
    census: (objects, blocks, bytes) => void helper.onCensus({ objects, blocks, bytes }),

    client: () => clientOf(elected()),
    clients: () => visible().map(clientOf),
    state: (pid) => about(pid, (app) => app?.state ?? 0),
    electedInfo: () => about(0, (app) => infoOf(app) && prefixed({ ...app.info, ArtworkData: app.cover })),
    info: (pid, withArtwork) =>
      about(pid, (app) => [
        infoOf(app),
        withArtwork && app?.cover ? new Instance('MRArtwork', { data: app.cover }) : null,
      ]),
    commands: (pid) => about(pid, (app) => app && commandsOf(app).map((info) => new Instance('MRCommandInfo', info))),
    // Whichever player the path names, the elected one gets the command.
    send: (command, options) => (mac.elected?.hung ? NEVER : mac.send(command, options)),
    sendBlind: (command, options) => void mac.send(command, options),

    hasAudio: (key) => key in mac.audio,
    getAudio: (key) => Math.round(mac.audio[key] * 1e6),
    setAudio: (key, value) => key in mac.audio && mac.setAudio({ [key]: value }),
    isTrusted: () => mac.accessibility,
    postKey: (data) => mac.postKey(data),
    automationStatus: (bundleId) => {
      if (!mac.apps.some((app) => app.bundleId === bundleId)) return -600;
      return { granted: 0, denied: -1743, undecided: -1744 }[mac.automation];
    },

    becomeApplication: (policy) => {
      own().isApplication = policy === 1;
    },
    enableOwn: (button, enabled) => own().enable(button, enabled),
    setOwnCover: (hex) => {
      own().cover = hex ? Buffer.from(hex, 'hex') : undefined;
    },
    setOwnInfo: ({ Artwork, ServiceIdentifier, ...info }) => {
      own().info = { ...info, Timestamp: new Date(), ...(mac.echoesService && { ServiceIdentifier }) };
    },
    setOwnState: (state) => {
      if (!mac.apps.includes(own())) mac.apps.push(own());
      own().update({}, { state });
      if (state === PLAYING) mac.elect(own());
    },
  };
}
