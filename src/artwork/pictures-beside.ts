/** Pictures that lie beside a track. Only names that say "cover" count: any other may be a private photo. */
import { opendir } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import { forFs } from './file-paths.js';

const PICTURE = /\.(jpe?g|jfif|png|webp|gif|avif|tiff?|bmp)$/i;
/** Best first. The two after `album` are Windows Media Player's. */
const COVER_NAMES = [
  /^\.?(front[ _-]?)?cover([ _-]?(front|art))?$/,
  /^\.?folder$/,
  /^front$/,
  /^(album[ _-]?(art|cover)?|artwork)$/,
  /^albumart_.*_large$/,
  /^albumart(_.*_)?small$/,
  /^(poster|thumb)$/,
];
/** An album of several discs keeps its cover above their folders. */
const DISC_FOLDER = /^(cd|dis[ck])[ _.-]?\d/i;
const MOST_ENTRIES = 50_000;

/** Lower is better, and -1 is no cover. A picture that is named after the track comes first. */
function rankOf(name: string, track: string): number {
  if (name === track) return -1;
  const stem = parse(name).name.toLowerCase();
  const isOwn = [track, parse(track).name].some((own) => own.toLowerCase() === stem);
  return [isOwn, ...COVER_NAMES.map((pattern) => pattern.test(stem))].indexOf(true);
}

async function coversIn(folder: string, track: string): Promise<string[]> {
  const found: { name: string; rank: number }[] = [];
  let entries = 0;
  for await (const { name } of await opendir(forFs(folder), { encoding: 'latin1', bufferSize: 256 })) {
    const rank = PICTURE.test(name) ? rankOf(name, track) : -1;
    if (rank >= 0) found.push({ name, rank });
    if (++entries === MOST_ENTRIES) break;
  }
  return found.sort((a, b) => a.rank - b.rank || a.name.localeCompare(b.name)).map(({ name }) => join(folder, name));
}

/** The paths of the pictures that may be the cover of the track at `path`, best first. */
export async function picturesBeside(path: string): Promise<string[]> {
  const folder = dirname(path);
  const own = await coversIn(folder, basename(path));
  return own.length === 0 && DISC_FOLDER.test(basename(folder)) ? coversIn(dirname(folder), basename(path)) : own;
}
