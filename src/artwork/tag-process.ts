/** The process of `tag-reader.ts`. It is sent the path of a track, and answers with the pictures in it, best first. */
import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { type IOptions, type IPicture, parseFromTokenizer } from 'music-metadata';
import { FileTokenizer, type IFileInfo, type IReadChunkOptions } from 'strtok3';
import { LIMITS } from '../protocol/limits.js';
import { forFs } from './file-paths.js';

const MOST_PICTURES = 3;
/** Once there is a picture, the search for a better one goes on for this long. */
const BETTER_WITHIN_MS = 500;

/** Tells `spend` of each read, which throws to end the search. What is skipped, such as the audio, is not read. */
class BoundedTokenizer extends FileTokenizer {
  constructor(
    file: FileHandle,
    fileInfo: IFileInfo & { size: number },
    private readonly spend: (bytes: number) => void,
  ) {
    super(file, { fileInfo, maxBufferSize: LIMITS.tagBytes });
  }

  override async readBuffer(target: Uint8Array, options?: IReadChunkOptions): Promise<number> {
    this.spend(options?.length ?? target.length);
    return super.readBuffer(target, options);
  }

  override async peekBuffer(target: Uint8Array, options?: IReadChunkOptions): Promise<number> {
    this.spend(options?.length ?? target.length);
    return super.peekBuffer(target, options);
  }
}

/** The front cover, then what may be it, and last what is marked as something else. */
function rankOf({ type = '', name = '' }: IPicture): number {
  if (/front/i.test(type) || /^cover\./i.test(name)) return 0;
  return /^(other)?$/i.test(type) ? 1 : 2;
}

async function picturesIn(path: string): Promise<Uint8Array[]> {
  let pictures: IPicture[] = [];
  let bytesLeft = LIMITS.tagBytes;
  let deadline: number | undefined;
  // Taken as they come, since a file that is damaged further on, or still downloading, has given its picture by then.
  const observer: IOptions['observer'] = ({ metadata }) => {
    pictures = metadata.common.picture ?? pictures;
    if (pictures.length > 0) deadline ??= performance.now() + BETTER_WITHIN_MS;
  };
  const spend = (bytes: number): void => {
    bytesLeft -= bytes;
    if (bytesLeft < 0 || (deadline && performance.now() > deadline)) throw new RangeError('Enough has been read.');
  };
  const file = await open(forFs(path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const { size } = await file.stat();
    // As its name says, and then as its content does: downloads are often named wrongly.
    for (const fileInfo of [{ size, path }, { size }]) {
      if (pictures.length > 0) break;
      await parseFromTokenizer(new BoundedTokenizer(file, fileInfo, spend), { observer }).catch(() => {});
    }
  } finally {
    await file.close();
  }
  return pictures
    .filter(({ data }) => data.length <= LIMITS.pictureBytes)
    .sort((a, b) => rankOf(a) - rankOf(b))
    .slice(0, MOST_PICTURES)
    .map(({ data }) => data);
}

process.on('message', async (path: string) => process.send?.(await picturesIn(path).catch(() => [])));
