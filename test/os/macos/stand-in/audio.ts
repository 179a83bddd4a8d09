/** The sound devices of the stand-in Mac. */

export const SPEAKERS = { id: 'BuiltInSpeakerDevice', name: 'MacBook Pro Speakers' };

/** CoreAudio's properties for one device, which has no `volume` unless it is given one. */
function deviceOf(number, { id, name, volume, streams = [number + 1000], canBeDefault = 1 }) {
  const controls = volume === undefined ? {} : { 'outp vmvc': volume, 'outp mute': 0 };
  const properties = { 'glob uid ': id, 'glob lnam': name, 'outp stm#': streams, 'outp dflt': canBeDefault };
  return Object.fromEntries(
    Object.entries({ ...properties, ...controls }).map(([key, to]) => [`${number} ${key} 0`, to]),
  );
}

export class Audio {
  /** CoreAudio's properties, by object, scope, selector and element. */
  audio = { '1 glob dOut 0': 73, '1 glob dev# 0': [73], ...deviceOf(73, { ...SPEAKERS, volume: 0.5 }) };
  /** By pid. Each is told of every change. */
  helpers = new Map();
  #lastDevice = 100;

  get output() {
    return { volume: this.audio['73 outp vmvc 0'], muted: this.audio['73 outp mute 0'] === 1 };
  }

  setOutput({ volume, muted }) {
    if (volume !== undefined) this.setAudio({ '73 outp vmvc 0': volume });
    if (muted !== undefined) this.setAudio({ '73 outp mute 0': Number(muted) });
  }

  setAudio(properties) {
    Object.assign(this.audio, properties);
    for (const helper of this.helpers.values()) for (const key of Object.keys(properties)) helper.push('audio', key);
    return true;
  }

  /** Gives the device's number, which is a new one each time. */
  plug(device) {
    const number = ++this.#lastDevice;
    this.setAudio({ ...deviceOf(number, device), '1 glob dev# 0': [...this.audio['1 glob dev# 0'], number] });
    return number;
  }

  unplug(number) {
    for (const key of Object.keys(this.audio)) if (key.startsWith(`${number} `)) delete this.audio[key];
    const left = this.audio['1 glob dev# 0'].filter((other) => other !== number);
    this.setAudio({ '1 glob dev# 0': left, ...(this.defaultDevice === number && { '1 glob dOut 0': left[0] ?? 0 }) });
  }

  get defaultDevice() {
    return this.audio['1 glob dOut 0'];
  }
}
