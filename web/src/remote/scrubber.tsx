import type { JSX } from 'preact';
import { formatTime } from '../../../src/protocol/position.js';
import type { Chapter, Player } from '../../../src/protocol/state.js';
import { Slider } from '../shared/slider.js';
import { usePosition } from '../shared/use-position.js';
import type { Controls } from './use-controls.js';

/** More notches than this would only shred the rail. */
const MAX_NOTCHES = 30;

/** Players land a little short of where they are sent, which must not read as the chapter before. */
export function chapterAt(chapters: Chapter[], position: number): Chapter | undefined {
  return chapters.findLast(({ startTime }) => startTime <= position + 0.5);
}

export function Scrubber({ controls, player }: { controls: Controls; player: Player }): JSX.Element | null {
  const position = usePosition(controls.connection, player);
  const { duration, live, chapterInfo: chapters = [] } = player;

  if (position === undefined && !duration && !live) return null;
  if (position === undefined || !duration) {
    return (
      <div class="scrubber">
        <div class="endless">{live && <span>Live</span>}</div>
        <div class="times">
          <span>{position === undefined ? '' : formatTime(position)}</span>
          <span />
          <span>{duration && formatTime(duration)}</span>
        </div>
      </div>
    );
  }

  const starts = chapters.map(({ startTime }) => startTime).filter((start) => start > 0 && start < duration);
  return (
    <div class="scrubber">
      <Slider
        // A drag that began in one track must not seek in the next.
        key={`${player.id} ${player.title}`}
        label="Position"
        value={position}
        max={duration}
        keyStep={5}
        notches={starts.length > MAX_NOTCHES ? [] : starts}
        describe={(seconds) => `${formatTime(seconds)} of ${formatTime(duration)}`}
        commit={
          controls.offer(player, 'seekto') && ((seekTime) => controls.send('seekto', { player: player.id, seekTime }))
        }
        caption={(seconds) => (
          <div class="times">
            <span>{formatTime(seconds)}</span>
            <span class="one-line" dir="auto">
              {chapterAt(chapters, seconds)?.title}
            </span>
            <span>−{formatTime(Math.floor(duration) - Math.floor(seconds))}</span>
          </div>
        )}
      />
    </div>
  );
}
