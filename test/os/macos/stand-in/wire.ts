/** Values as wire.c reads them. */

/** An object of one of MediaRemote's own classes. */
export class Instance {
  constructor(className, fields) {
    this.className = className;
    this.fields = fields;
  }
}

/** A floating-point number, even if it is whole. */
export class Real {
  constructor(value) {
    this.value = value;
  }
}

/** Data that repeats one byte. Megabytes of it cross the wire in no time. */
export class Filled {
  constructor(size, byte) {
    this.size = size;
    this.byte = byte;
  }
}

const SECONDS_FROM_1970_TO_2001 = 978_307_200;

function collection(className, items) {
  return [`c${className}`, items.length, ...items.map(encode)].join(' ');
}

const entriesOf = (fields) => Object.entries(fields).flatMap((entry) => (entry[1] === undefined ? [] : entry));

export function encode(value) {
  if (value === undefined || value === null) return 'n';
  if (typeof value === 'string') return `s${Buffer.from(value, 'utf16le').toString('hex')}`;
  if (typeof value === 'boolean') return `b${Number(value)}`;
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return `i${value}`;
  if (typeof value === 'number') return `r${value}`;
  if (value instanceof Real) return `r${value.value}`;
  if (value instanceof Date) return `t${value.getTime() / 1000 - SECONDS_FROM_1970_TO_2001}`;
  if (value instanceof Filled) return `f${value.size} ${value.byte}`;
  if (Buffer.isBuffer(value)) return `x${value.toString('hex')}`;
  if (Array.isArray(value)) return collection('Array', value);
  if (value instanceof Instance) return collection(value.className, entriesOf(value.fields));
  return collection('Dictionary', entriesOf(value));
}
