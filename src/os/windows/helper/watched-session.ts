import { hash } from 'node:crypto';
import type { Tags } from '../lines.js';
import { type Com, Kept, scoped } from './com.js';
import { oneAtATime, within } from './deadlines.js';
import { type Playback, readPicture, readPlayback, readTags, trackOf } from './read-session.js';
import { say, sayingChanges } from './say.js';
import type { SESSION } from './session-interfaces.js';
import type { STREAM_REFERENCE } from './stream-interfaces.js';

/** After this long, what has been read is said without the tags or the cover that are still to come. */
const TAGS_WITHIN_MS = 250;
const COVER_WITHIN_MS = 120;
/** A cover may come seconds after its title, so it is read again as the track's age doubles, up to this. */
const LONGEST_COVER_GAP_MS = 15_000;

/** One session. It is read apart from all others, so that a frozen app delays none of them. */
export class WatchedSession {
  private readonly kept = new Kept<typeof SESSION>();
  private readonly say = sayingChanges();
  private tags?: Tags;
  private playback?: Playback;
  private cover?: { track?: string; id: string };
  private trackSince = 0;
  private coverDueAt = 0;

  constructor(
    readonly key: string,
    readonly appId: string,
  ) {}

  get object(): Com<typeof SESSION> | undefined {
    return this.kept.object;
  }

  get pointer(): bigint | undefined {
    return this.object?.pointer;
  }

  get track(): string | undefined {
    return trackOf(this.tags);
  }

  /** Takes the object that now stands for the session, or undefined once it has closed. */
  follow(object: Com<typeof SESSION> | undefined): void {
    if (object?.pointer !== this.pointer) this.kept.keep(object);
  }

  /** A part that cannot be read stays as it was: Media Player fails for a moment at each change of track. */
  readonly read = oneAtATime(async () => {
    await within(TAGS_WITHIN_MS, this.readTags()).catch(() => {});
    await scoped(async (scope) => {
      if (this.object) this.playback = await readPlayback(this.object.in(scope));
    }).catch(() => {});
    this.report();
  });

  private readonly readTags = oneAtATime(() =>
    scoped(async (scope) => {
      const properties = await this.object?.in(scope).call('TryGetMediaPropertiesAsync');
      if (!properties) return;
      const before = this.track;
      this.tags = readTags(properties);
      if (this.track !== before) this.trackSince = this.coverDueAt = performance.now();
      const thumbnail = properties.call('get_Thumbnail');
      if (!thumbnail) {
        this.cover = undefined;
        this.trackSince = this.coverDueAt = performance.now();
      } else if (performance.now() >= this.coverDueAt) await within(COVER_WITHIN_MS, this.readCover(thumbnail));
    }),
  );

  private readonly readCover = oneAtATime(async (thumbnail: Com<typeof STREAM_REFERENCE>) => {
    const { key, track } = this;
    const now = performance.now();
    this.coverDueAt = now + Math.min(now - this.trackSince, LONGEST_COVER_GAP_MS);
    const bytes = await scoped((scope) => readPicture(thumbnail, scope));
    const id = bytes && hash('sha1', bytes);
    if (id && id !== this.cover?.id && this.object)
      say({ type: 'cover', key, coverId: id, base64: bytes.toString('base64') });
    this.cover = id ? { track, id } : undefined;
  });

  private report(): void {
    const { key, appId, tags, playback, cover, track } = this;
    if (!this.object || !playback) return;
    const coverId = cover && cover.track === track ? cover.id : undefined;
    this.say({ type: 'session', key, session: { appId, ...playback, tags, coverId } });
  }
}
