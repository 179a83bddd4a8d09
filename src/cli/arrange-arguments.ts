/** Puts a command line as people type it into the order that commander needs. */
import type { Command, Option } from 'commander';
import { NowplaydError, quote } from '../protocol/errors.js';
import { suggestName } from '../protocol/nearest-name.js';

const NEGATIVE = /^-\.?\d/;
const ROOT_FLAGS = ['-h', '--help', '-V', '--version'];
/** What people type first, for a command that is called otherwise. */
const OTHER_WORDS = new Map([
  ['version', ['--version']],
  ['unpair', ['token', 'revoke']],
  ['tokens', ['token', 'list']],
  ['devices', ['token', 'list']],
  ['restart', ['service', 'restart']],
]);

const family = (command: Command): Command[] => [command, ...command.commands.flatMap(family)];

/** The word that names a subcommand. As with actions in the API, case, `-` and `_` do not count. */
function subcommandNamed(parent: Command, typed: string): string {
  const names = [...parent.commands.flatMap((command) => [command.name(), ...command.aliases()]), 'help'];
  const name = typed.toLowerCase().replace(/[-_]/g, '');
  if (names.includes(name)) return name;
  const path = parent.parent ? `nowplayd ${parent.name()}` : 'nowplayd';
  const hint = suggestName(typed, names) || ` \`${path} --help\` lists the commands.`;
  // An address that lost its flag may hold a password.
  throw new NowplaydError('invalid_request', `Unknown command ${quote(typed.replace(/(?<=:\/\/).*/s, '…'))}.${hint}`);
}

function takesValue(flag: string, next: string | undefined, known: readonly Option[]): boolean {
  const option = known.find(({ short, long }) => flag === short || flag === long);
  const isThere = next !== undefined && !/^--([a-z]|$)|^-[a-z]$/i.test(next);
  if (option?.required && !isThere) throw new NowplaydError('invalid_request', `A value is missing: ${option.flags}.`);
  // What follows a misspelt flag is most likely its value, and the flag is the fault to name.
  return (
    isThere && (option ? option.required || option.optional : /^--[^=]+$/.test(flag) && !ROOT_FLAGS.includes(flag))
  );
}

/**
 * Flags may stand before their command, and `-5%` is a value. Only a line with no word in it at all means `serve`, so
 * a misspelt command never starts the server.
 */
export function arrangeArguments(program: Command, typed: readonly string[]): string[] {
  const known = family(program).flatMap(({ options }) => options);
  const words: string[] = [];
  const flags: string[] = [];
  const rest = [...typed];
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    if (argument === '--') {
      words.push(...rest.splice(0));
    } else if (!/^-./.test(argument) || NEGATIVE.test(argument)) {
      words.push(argument);
    } else {
      flags.push(argument, ...rest.splice(0, takesValue(argument, rest[0], known) ? 1 : 0));
    }
  }

  const meant = OTHER_WORDS.get(words[0]?.toLowerCase() ?? '');
  if (meant) words.splice(0, 1, ...meant);
  if (words[0] === '--version' || (words.length === 0 && flags.includes('-v'))) return ['--version'];

  const path: string[] = [];
  let command: Command | undefined = program;
  while (command?.commands.length && words[0] !== undefined) {
    const name = subcommandNamed(command, words.shift() ?? '');
    // `help token create` is `token create --help`.
    if (name === 'help') flags.push('--help');
    else {
      path.push(name);
      command = command.commands.find((child) => child.name() === name || child.aliases().includes(name));
    }
  }
  if (path.length === 0 && !flags.some((flag) => ROOT_FLAGS.includes(flag))) path.push('serve');
  return [...path, ...flags, ...(words.length > 0 ? ['--', ...words] : [])];
}
