/** Sessions have no id: a new manager hands out new objects, in any order, and one app may have several. */

export interface Sighting {
  appId: string;
  pointer?: bigint;
  /** Its title and artist, if they could be read. */
  track?: string;
}

const LIKENESSES: ((known: Sighting, found: Sighting) => boolean)[] = [
  (known, found) => known.pointer === found.pointer,
  (known, found) => found.track !== undefined && known.track === found.track,
  () => true,
];

/** For each session found, the known one that it is, if any: the same object, else the same track, else the next in order. */
export function matchSessions<Known extends Sighting>(known: Known[], found: Sighting[]): (Known | undefined)[] {
  const matches: (Known | undefined)[] = found.map(() => undefined);
  for (const isLike of LIKENESSES) {
    for (const [at, one] of found.entries()) {
      matches[at] ??= known.find((old) => old.appId === one.appId && !matches.includes(old) && isLike(old, one));
    }
  }
  return matches;
}

/** Whether only its track can tell which of its app's sessions this is. */
export function isAmbiguous(one: Sighting, known: Sighting[], found: Sighting[]): boolean {
  const ofItsApp = (all: Sighting[]): number => all.filter(({ appId }) => appId === one.appId).length;
  if (known.some(({ pointer }) => pointer === one.pointer)) return false;
  return ofItsApp(known) > 0 && ofItsApp(known) + ofItsApp(found) > 2;
}
