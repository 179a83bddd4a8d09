/** Compiles the bridge and the stand-in for Linux. What is built is kept until a source changes. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { nativeFile } from '../../../../src/os/macos/bridge/paths.js';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const CACHE = join(HERE, '../../../../node_modules/.cache/nowplayd-stand-in');
export const PREBUILT = nativeFile('prebuilt/bridge.dylib');

const filesIn = (folder, pattern) =>
  readdirSync(folder).flatMap((name) => (pattern.test(name) ? join(folder, name) : []));
const STAND_IN = filesIn(HERE, /\.c$/).filter((path) => !path.endsWith('run-slice.c'));
const COMMON = ['-fblocks', '-g', '-Wall', '-Werror', '-fuse-ld=lld'];

export const tool = async (name, ...args) => (await promisify(execFile)(name, args)).stdout;

async function cached(name, build) {
  const hash = createHash('sha256');
  const inputs = [...filesIn(HERE, /\.[ch]$|^build/), ...filesIn(nativeFile('bridge'), /./), PREBUILT];
  for (const path of inputs) hash.update(readFileSync(path));
  const folder = join(CACHE, `${name}-${hash.digest('hex').slice(0, 16)}`);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'work-'));
  try {
    await build(work);
    // Another worker may have built the same meanwhile.
    if (!existsSync(folder)) renameSync(work, folder);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return folder;
}

function plant(file, text, replacement) {
  const source = readFileSync(file, 'utf8');
  if (!source.includes(text)) throw new Error(`${file} no longer has: ${text}`);
  writeFileSync(file, source.replace(text, replacement));
}

/**
 * The bridge's own source under AddressSanitizer and UBSan, as a library for Linux's perl. `planted` is a fault to
 * build it with, as `[file, text, replacement]`.
 */
export async function buildLibrary(planted) {
  const name = planted ? `planted-${createHash('sha256').update(`${planted}`).digest('hex').slice(0, 8)}` : 'library';
  const folder = await cached(name, async (work) => {
    cpSync(nativeFile('bridge'), work, { recursive: true });
    if (planted) plant(join(work, planted[0]), ...planted.slice(1));
    // The check of function types is left out, since the stand-in has pointer types of its own.
    const sanitize = ['-fsanitize=address,undefined', '-fno-sanitize=function', '-fno-sanitize-recover=all'];
    const renamed = ['-Ddlopen=stand_in_dlopen', '-Ddlsym=stand_in_dlsym'];
    const sources = [...filesIn(work, /\.c$/), ...STAND_IN];
    const shared = ['-shared', '-fPIC', '-shared-libasan', '-fvisibility=hidden', '-o', join(work, 'bridge.so')];
    await tool('clang-19', ...COMMON, ...sanitize, ...renamed, ...shared, ...sources);
    const runtime = `libclang_rt.asan-${process.arch === 'x64' ? 'x86_64' : 'aarch64'}.so`;
    writeFileSync(join(work, 'runtime'), (await tool('clang-19', `-print-file-name=${runtime}`)).trim());
  });
  return { library: join(folder, 'bridge.so'), sanitizer: readFileSync(join(folder, 'runtime'), 'utf8') };
}

async function planOf(slice) {
  const dump = (what) => tool('llvm-objdump-19', '--macho', what, slice);
  const steps = async (what, pattern, step) => [...(await dump(what)).matchAll(pattern)].map(step);
  const bind = /^__DATA\w* +\w+ +0x(\w+) .*libSystem +(\w+)$/gm;
  return [
    ...(await steps(
      '--private-headers',
      /vmaddr 0x(\w+)\s+vmsize \w+\s+fileoff (\d+)\s+filesize (\d+)/g,
      ([, address, offset, size]) => `map ${address} ${offset} ${size}`,
    )),
    ...(await steps('--rebase', /0x(\w+) +pointer/g, ([, address]) => `rebase ${address}`)),
    ...(await steps('--bind', bind, ([, address, name]) => `bind ${address} ${name}`)),
    ...(await steps('--lazy-bind', bind, ([, address, name]) => `bind ${address} ${name}`)),
    ...(await steps('--exports-trie', /0x(\w+) +_nowplayd_bridge/g, ([, address]) => `call ${address}`)),
  ].join('\n');
}

/** The command that runs one slice of the shipped library: directly, or under qemu if it is for the other processor. */
export async function buildSliceRunner(architecture) {
  const linuxName = architecture === 'arm64' ? 'aarch64' : architecture;
  const folder = await cached(architecture, async (work) => {
    const target = [`--target=${linuxName}-linux-gnu`, '-static', '-o', join(work, 'run-slice')];
    await tool('clang-19', ...COMMON, ...target, join(HERE, 'run-slice.c'), ...STAND_IN);
    await tool('llvm-lipo-19', PREBUILT, '-thin', architecture, '-output', join(work, 'slice'));
    writeFileSync(join(work, 'plan'), await planOf(join(work, 'slice')));
  });
  const isNative = (architecture === 'arm64') === (process.arch === 'arm64');
  return [
    ...(isNative ? [] : [`qemu-${linuxName}`]),
    ...['run-slice', 'slice', 'plan'].map((name) => join(folder, name)),
  ];
}
