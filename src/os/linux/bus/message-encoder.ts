import { type Message, marshall } from 'dbus-native/lib/message.js';

const METHOD_CALL = 1;
const SERIAL_OFFSET = 8;
const MOST_KEPT = 256;

/** The same few calls go to a player again and again, and differ only in their serial. Those are encoded once. */
export class MessageEncoder {
  private readonly kept = new Map<string, Buffer>();

  encode(message: Omit<Message, 'serial'>, serial: number): Buffer {
    const { type, flags, destination, path, member, signature, body = [] } = message;
    if (type !== METHOD_CALL || !body.every((value) => typeof value === 'string'))
      return marshall({ ...message, serial });
    // No D-Bus text holds a zero byte.
    const key = [flags, destination, path, message.interface, member, signature, ...body].join('\0');
    const known = this.kept.get(key) ?? marshall({ ...message, serial });
    if (this.kept.size >= MOST_KEPT) this.kept.clear();
    this.kept.set(key, known);
    const bytes = Buffer.from(known);
    bytes.writeUInt32LE(serial, SERIAL_OFFSET);
    return bytes;
  }
}
