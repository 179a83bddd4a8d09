import type { MqttClient } from 'mqtt';

type Payload = string | Buffer;

/**
 * Keeps the broker's retained messages equal to ours. Only what changed is sent, one message at a time, so a slow or
 * dead broker skips ahead to the newest and nothing piles up here.
 */
export class RetainedTopics {
  private readonly wanted = new Map<string, Payload>();
  private readonly due = new Set<string>();
  /** Stands for the message under way. */
  private sending?: object;

  constructor(private readonly client: MqttClient) {}

  /** @param again Sends it after all that is due, even if it has not changed. */
  set(topic: string, payload: Payload, { again = false } = {}): void {
    if (this.holds(topic, payload) && !again) return;
    this.wanted.set(topic, payload);
    if (again) this.due.delete(topic);
    this.due.add(topic);
    this.sendNext();
  }

  holds(topic: string, payload: Payload): boolean {
    return this.wanted.get(topic) === payload;
  }

  /** Sends everything again. */
  resend(): void {
    // A message that was under way when a connection broke is never reported as sent.
    this.sending = undefined;
    this.due.clear();
    for (const topic of this.wanted.keys()) this.due.add(topic);
    this.sendNext();
  }

  private sendNext(): void {
    const [topic] = this.due;
    if (topic === undefined || this.sending || !this.client.connected) return;
    const sending = {};
    this.sending = sending;
    this.due.delete(topic);
    this.client.publish(topic, this.wanted.get(topic) ?? '', { retain: true }, () => {
      if (this.sending !== sending) return;
      this.sending = undefined;
      this.sendNext();
    });
  }
}
