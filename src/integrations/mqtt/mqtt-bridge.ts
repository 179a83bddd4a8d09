/** The state and the commands on an MQTT broker, in a form that Home Assistant discovers. */
import type { Logger } from 'pino';
import type { Clock } from '../../core/clock.js';
import type { Hub } from '../../core/hub.js';
import { messageOf } from '../../protocol/errors.js';
import type { MediaImage, State } from '../../protocol/state.js';
import { answerCommand } from './answer-command.js';
import type { BrokerAddress } from './broker-address.js';
import { connectBroker } from './connect-broker.js';
import { describeDevice } from './discovery.js';
import { RetainedTopics } from './retained-topics.js';
import { HOME_ASSISTANT_STATUS, slugOf, topicsOf } from './topics.js';

export interface MqttDeps {
  log: Logger;
  clock?: Clock;
  hub: Hub;
  sourcesTried?: Promise<void>;
  broker: BrokerAddress;
  ca?: Buffer;
  /** This computer's name among others on the broker. */
  name: string;
  version: string;
  /** The picture for a cover, or for none. */
  pictureOf(artwork: MediaImage[] | undefined): Promise<{ bytes: Uint8Array; type: string }>;
}

/** Answers are dropped while this much waits for a broker that does not read. */
const MOST_UNSENT_BYTES = 2 ** 20;

/** Returns at once, whether or not the broker is there. Gives the way to stop. */
export function startMqtt({ log, hub, broker, ca, name, version, pictureOf }: MqttDeps): () => Promise<void> {
  const slug = slugOf(name);
  const topics = topicsOf(slug);
  const client = connectBroker({ log, broker, ca, clientId: `nowplayd-${slug}`, willTopic: topics.availability });
  const retained = new RetainedTopics(client);
  let cover: { src?: string } | undefined;
  let coverType = 'image/jpeg';

  function showDevice({ players }: State): void {
    const device = describeDevice({ name, version, playerIds: Object.keys(players), coverType });
    retained.set(topics.discovery, JSON.stringify(device));
  }

  async function showCover({ nowPlaying }: State): Promise<void> {
    const artwork = 'artwork' in nowPlaying ? nowPlaying.artwork : undefined;
    const wanted = { src: artwork?.[0]?.src };
    if (cover && cover.src === wanted.src) return;
    cover = wanted;
    const { bytes, type } = await pictureOf(artwork);
    // A picture that took long must not land on the next track.
    if (cover !== wanted) return;
    coverType = type;
    showDevice(hub.state);
    retained.set(topics.cover, Buffer.from(bytes));
  }

  function show(state: State): void {
    // The device goes first, since Home Assistant drops a choice of player that it has not been offered.
    showDevice(state);
    retained.set(topics.state, JSON.stringify(state));
    showCover(state).catch((error: unknown) => log.debug(`No cover for MQTT: ${messageOf(error)}`));
  }

  async function obey(payload: Buffer): Promise<void> {
    const answer = await answerCommand(payload, { hub, log });
    if (client.connected && client.stream.writableLength < MOST_UNSENT_BYTES)
      client.publish(topics.result, JSON.stringify(answer));
  }

  client.on('connect', () => {
    // `rap` keeps the retain flag on a message that comes while we listen. Without it, that would pass for a plain one.
    const wanted = { [topics.command]: { qos: 0, rap: true }, [HOME_ASSISTANT_STATUS]: { qos: 0 } } as const;
    client.subscribe(wanted, (error) => {
      if (error && client.connected) log.warn(`The MQTT broker does not let us hear commands: ${error.message}`);
    });
    retained.resend();
  });
  client.on('message', (topic, payload, { retain }) => {
    if (topic === HOME_ASSISTANT_STATUS) {
      if (`${payload}` === 'online') retained.resend();
    } else if (payload.length > 0) {
      // An empty message only clears a retained one.
      if (retain) log.warn(`A retained command on ${topics.command} was ignored. Send commands without retain.`);
      else void obey(payload);
    }
  });

  show(hub.state);
  retained.set(topics.availability, 'online');
  const unsubscribe = hub.onChange(show);

  return async () => {
    unsubscribe();
    // With no goodbye the broker publishes our will, and nothing waits for a broker that hangs.
    await client.endAsync(true);
  };
}
