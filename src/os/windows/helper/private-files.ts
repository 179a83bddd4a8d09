/** Access lists, which on Windows do what a file's mode does elsewhere. The process that asks for these ends at once. */
import * as koffi from 'koffi';
import type { Verbs } from '../lines.js';
import { library, newOut } from './native.js';
import { strangersIn } from './strangers-in.js';

const TOKEN_QUERY = 8;
const TOKEN_USER = 1;
const SDDL_REVISION = 1;
const ACCESS_LIST = 4;
const GENERIC_WRITE = 0x40000000;
const CREATE_NEW = 1;
const NORMAL_FILE = 0x80;
const INVALID_HANDLE = -1;
/** The most that an access list can take. */
const LONGEST_DESCRIPTOR = 65_536;

const ATTRIBUTES = koffi.struct('SECURITY_ATTRIBUTES', { size: 'uint32', descriptor: 'void *', inherit: 'int32' });

const kernel32 = library('kernel32.dll');
const advapi32 = library('advapi32.dll');
const lastError = kernel32('uint32', 'GetLastError');

/** Calls a function that gives false when it fails. */
function succeed(name: string, ...parameters: [type: string, value: unknown][]): void {
  const call = advapi32('int32', name, ...parameters.map(([type]) => type));
  if (!call(...parameters.map(([, value]) => value))) throw new Error(`${name} failed with error ${lastError()}`);
}

const textAt = (out: Buffer): string => koffi.decode.string16(out.readBigUInt64LE());

function ownSid(): string {
  const [token, user, text] = [newOut(), Buffer.alloc(256), newOut()];
  const self = kernel32('void *', 'GetCurrentProcess')();
  succeed('OpenProcessToken', ['void *', self], ['uint32', TOKEN_QUERY], ['void *', token]);
  const room: [string, unknown][] = [
    ['void *', user],
    ['uint32', user.length],
    ['void *', newOut()],
  ];
  succeed('GetTokenInformation', ['void *', token.readBigUInt64LE()], ['int32', TOKEN_USER], ...room);
  succeed('ConvertSidToStringSidW', ['void *', koffi.decode(user, 'void *')], ['void *', text]);
  return textAt(text);
}

/** A descriptor that gives this user everything, and inherits nothing. */
function privateDescriptor(): bigint {
  const out = newOut();
  const text = `D:P(A;;FA;;;${ownSid()})`;
  const name = 'ConvertStringSecurityDescriptorToSecurityDescriptorW';
  succeed(name, ['str16', text], ['uint32', SDDL_REVISION], ['void *', out], ['void *', null]);
  return out.readBigUInt64LE();
}

function accessListOf(descriptor: bigint | Buffer): string {
  const out = newOut();
  const name = 'ConvertSecurityDescriptorToStringSecurityDescriptorW';
  succeed(
    name,
    ['void *', descriptor],
    ['uint32', SDDL_REVISION],
    ['uint32', ACCESS_LIST],
    ['void *', out],
    ['void *', null],
  );
  return textAt(out);
}

/** The file has its access list from its first moment, so nobody can open it early and read it later. */
function createPrivate(path: string): void {
  const attributes = { size: koffi.sizeof(ATTRIBUTES), descriptor: privateDescriptor(), inherit: 0 };
  const takes = ['str16', 'uint32', 'uint32', 'SECURITY_ATTRIBUTES *', 'uint32', 'uint32', 'void *'];
  const file = kernel32('intptr_t', 'CreateFileW', ...takes)(
    path,
    GENERIC_WRITE,
    0,
    attributes,
    CREATE_NEW,
    NORMAL_FILE,
    null,
  );
  if (Number(file) === INVALID_HANDLE) throw new Error(`CreateFileW failed with error ${lastError()}`);
  kernel32('int32', 'CloseHandle', 'intptr_t')(file);
}

function listReaders(path: string): string[] {
  const descriptor = Buffer.alloc(LONGEST_DESCRIPTOR);
  const room: [string, unknown][] = [
    ['void *', descriptor],
    ['uint32', descriptor.length],
    ['void *', newOut()],
  ];
  succeed('GetFileSecurityW', ['str16', path], ['uint32', ACCESS_LIST], ...room);
  return strangersIn(accessListOf(descriptor), accessListOf(privateDescriptor()));
}

export const verbs: Verbs = {
  createPrivate: ({ path }) => createPrivate(path),
  listReaders: ({ path }) => ({ readers: listReaders(path) }),
};
