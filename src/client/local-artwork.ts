/** Turns the addresses that only this page or process can follow into ones that the server can. */
import { NowplaydError, quote } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import type { ImageInit, SessionFields } from './session-fields.js';

/** Fewer than any engine allows as arguments of one call. */
const CHUNK_BYTES = 8192;

async function readBlob(address: string, field: string): Promise<string> {
  let blob: Blob;
  try {
    blob = await (await fetch(address)).blob();
  } catch (cause) {
    const message = `Bad field "${field}": ${quote(address)} cannot be read. It may have been revoked.`;
    throw new NowplaydError('invalid_request', message, { cause });
  }
  if (blob.size > LIMITS.pictureBytes) {
    throw new NowplaydError('too_large', `Bad field "${field}": keep a picture to ${LIMITS.pictureBytes >> 20} MiB.`);
  }
  const bytes = new Uint8Array(await blob.arrayBuffer());
  let binary = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    binary += String.fromCharCode(...bytes.subarray(at, at + CHUNK_BYTES));
  }
  return `data:${blob.type || 'application/octet-stream'};base64,${btoa(binary)}`;
}

/** A relative address resolved against the page, if there is one. Others are left for the server to judge. */
function absoluteAddress(address: string): string {
  try {
    return typeof document === 'undefined' ? address : new URL(address, document.baseURI).href;
  } catch {
    return address;
  }
}

const isBlob = (address: unknown): address is string => typeof address === 'string' && address.startsWith('blob:');

type Artwork = SessionFields['artwork'];

/** What is not well formed is passed on as it is, since the server's refusal names the fault. */
async function portable(artwork: Artwork, field: string): Promise<Artwork> {
  if (isBlob(artwork)) return readBlob(artwork, field);
  if (!Array.isArray(artwork)) return artwork;
  const images = artwork.map(async (image: ImageInit) => {
    // A blank address would resolve to the page itself.
    if (typeof image?.src !== 'string' || !image.src.trim()) return image;
    return { ...image, src: isBlob(image.src) ? await readBlob(image.src, field) : absoluteAddress(image.src) };
  });
  return Promise.all(images);
}

async function portableCover({ artwork, artworkUrl }: SessionFields): Promise<SessionFields> {
  if (isBlob(artworkUrl)) return { artwork: await readBlob(artworkUrl, 'artworkUrl') };
  return {
    ...(artwork !== undefined && { artwork: await portable(artwork, 'artwork') }),
    ...(artworkUrl !== undefined && { artworkUrl: artworkUrl && absoluteAddress(artworkUrl) }),
  };
}

async function portableChapters({ chapterInfo }: SessionFields): Promise<SessionFields> {
  if (!Array.isArray(chapterInfo)) return {};
  const chapters = chapterInfo.map(async (chapter) =>
    chapter?.artwork ? { ...chapter, artwork: await portable(chapter.artwork, 'chapterInfo') } : chapter,
  );
  return { chapterInfo: await Promise.all(chapters) };
}

/** Every read starts before this returns, so the caller may revoke its `blob:` URLs at once. */
export async function withPortableArtwork(fields: SessionFields): Promise<SessionFields> {
  const { artwork, artworkUrl, ...rest } = fields;
  const [cover, chapters] = await Promise.all([portableCover({ artwork, artworkUrl }), portableChapters(rest)]);
  return { ...rest, ...cover, ...chapters };
}
