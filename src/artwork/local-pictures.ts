/** Pictures on this computer, which only the OS's own players may name. Nothing that a client sends comes here. */
import { constants } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { forFs, pathsOf } from './file-paths.js';
import { badPicture, refuseIfTooLarge } from './picture-errors.js';
import { picturesBeside } from './pictures-beside.js';
import { TagReader } from './tag-reader.js';

/** Long enough for a disk to spin up. */
const DISK_WITHIN_MS = 8000;
/** A call to a share that has gone may never return, and keeps one of the four threads that Node has for all files. */
const MOST_CALLS = 2;
const MOST_BESIDE = 3;

/** The first of `paths` that is a regular file. Merely opening a device can have effects, and opening a FIFO blocks. */
async function findFile(paths: string[]): Promise<string> {
  for (const path of paths) if ((await stat(forFs(path)).catch(() => undefined))?.isFile()) return path;
  throw badPicture('it is not a regular file');
}

async function readPictureFile(paths: string[]): Promise<Buffer> {
  const file = await open(forFs(await findFile(paths)), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const { size } = await file.stat();
    refuseIfTooLarge(size);
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(size), 0, size, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export class LocalPictures {
  private readonly tags = new TagReader();
  private readonly calls = new Set<Promise<void>>();

  /** The picture at a `file:` URL or a path. */
  read(address: string): Promise<Uint8Array> {
    return this.onDisk(() => readPictureFile(pathsOf(address)));
  }

  /** The pictures in a track and then those beside it, best first. Each is read only when it is asked for. */
  async *ofTrack(address: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const track = await this.onDisk(() => findFile(pathsOf(address)));
    yield* await this.tags.picturesIn(track, signal);
    for (const path of (await this.onDisk(() => picturesBeside(track))).slice(0, MOST_BESIDE)) {
      const bytes = await this.onDisk(() => readPictureFile([path])).catch(() => undefined);
      if (bytes) yield bytes;
    }
  }

  /** Runs `work` when there is room for it, and stops waiting for it after a time. */
  private async onDisk<T>(work: () => Promise<T>): Promise<T> {
    let deadline: NodeJS.Timeout | undefined;
    const tooLate = new Promise<never>((_, reject) => {
      deadline = setTimeout(() => reject(badPicture('the disk does not answer')), DISK_WITHIN_MS).unref();
    });
    try {
      while (this.calls.size >= MOST_CALLS) await Promise.race([...this.calls, tooLate]);
      const call = work();
      const ended: Promise<void> = call.catch(() => {}).then(() => void this.calls.delete(ended));
      this.calls.add(ended);
      return await Promise.race([call, tooLate]);
    } finally {
      clearTimeout(deadline);
    }
  }
}
