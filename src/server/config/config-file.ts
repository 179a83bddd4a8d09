/** config.json as people save it: any Unicode encoding, with comments and trailing commas. */
import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { getNodeValue, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { isMissing } from '../../access/stored-file.js';
import { decodeText } from '../../protocol/decode-text.js';
import { messageOf, NowplaydError, quote } from '../../protocol/errors.js';
import { suggestName } from '../../protocol/nearest-name.js';
import { type RawSettings, SETTING_NAMES } from './setting-names.js';

const CONFIG_VERSION = 1;
const MOST_BYTES = 64 * 1024;
const KEYS = SETTING_NAMES.filter((name) => name !== 'config');

/** `dataDir`, `data-dir` and `data_dir` are one key. */
const plainKey = (key: string): string => key.replace(/[-_\s]/g, '').toLowerCase();

function entriesOf(text: string): [string, unknown][] {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (first) {
    const line = text.slice(0, first.offset).split(/\r\n?|\n/).length;
    const problem = printParseErrorCode(first.error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    throw new Error(`Line ${line} is not valid JSON: ${problem}. Keys and texts need plain double quotes.`);
  }
  if (tree && tree.type !== 'object') throw new Error('It must hold one object, such as { "lan": true }.');
  return (tree?.children ?? []).map(({ children: [key, value] = [] }) => [key?.value, value && getNodeValue(value)]);
}

function parseConfig(bytes: Uint8Array, path: string): RawSettings {
  const settings: RawSettings = {};
  try {
    if (bytes.length > MOST_BYTES) throw new Error('It is over 64 KiB, so it cannot be a configuration file.');
    for (const [key, value] of entriesOf(decodeText(bytes))) {
      if (key === 'version') {
        if (Number(JSON.stringify(value).replaceAll('"', '')) === CONFIG_VERSION) continue;
        throw new Error(`This nowplayd reads only "version": ${CONFIG_VERSION}. Upgrade it, or correct the file.`);
      }
      const name = KEYS.find((known) => plainKey(known) === plainKey(key));
      if (!name)
        throw new Error(`Unknown key ${quote(key)}.${suggestName(key, KEYS) || ` The keys are ${KEYS.join(', ')}.`}`);
      if (name in settings) throw new Error(`The key ${quote(key)} is given twice. Keep one.`);
      // People blank a value to turn it off.
      settings[name] = value === null || (typeof value === 'string' && !value.trim()) ? undefined : value;
    }
  } catch (error) {
    // The parser runs out of stack on thousands of open brackets.
    const problem = error instanceof RangeError ? 'Its brackets are nested too deeply.' : messageOf(error);
    throw new NowplaydError('invalid_request', `${path}: ${problem}`);
  }
  return settings;
}

export async function readConfig(path: string, { required }: { required: boolean }): Promise<RawSettings> {
  const bytes = await buffer(createReadStream(path, { end: MOST_BYTES })).catch((error: NodeJS.ErrnoException) => {
    if (!required && isMissing(error)) return undefined;
    const problem = isMissing(error)
      ? 'there is no such file'
      : error.code === 'EISDIR'
        ? 'it is a folder'
        : error.code;
    throw new NowplaydError('invalid_request', `Cannot read the configuration file ${path}: ${problem}.`);
  });
  return bytes ? parseConfig(bytes, path) : {};
}
