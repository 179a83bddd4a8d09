import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Player } from '../../../../src/protocol/state.js';
import { Cover } from '../../shared/cover.js';
import { Glyph } from '../parts/glyph.js';
import { Fixed, Section } from '../parts/section.js';
import { type PlayerRow, playerRows, without } from '../player-rows.js';
import type { Server } from '../use-server.js';

const STATES = { playing: 'Playing', paused: 'Paused', stopped: 'Stopped' };

function describe({ player, isHidden }: PlayerRow): string {
  if (isHidden) return 'Hidden';
  return player ? [STATES[player.playbackState], player.title].filter(Boolean).join(' · ') : 'Not running';
}

function App({ server, row, name }: { server: Server; row: PlayerRow; name: string }): JSX.Element {
  const { app, player, rank, isHidden } = row;
  const { priority, ignore, fixed, problem } = server.settings;
  const canRank = !fixed.priority && !problem;
  const others = without(priority, app);
  const rankAt = (place: number): void =>
    server.change({ priority: [...others.slice(0, place), app, ...others.slice(place)] });
  return (
    <li class={isHidden ? 'row wraps app hidden' : 'row wraps app'}>
      <Cover artwork={player?.artwork} side={96} />
      <div class="words">
        <p class="name one-line">
          <bdi>{name}</bdi> {rank >= 0 && <span class="badge">Choice {rank + 1}</span>}
        </p>
        <p class="soft one-line">{describe(row)}</p>
        {player?.notice && <p class="soft">{player.notice}</p>}
      </div>
      <div class="actions">
        {rank > 0 && canRank && (
          <button
            type="button"
            class="small"
            aria-label={`Move ${name} up`}
            title="Move up"
            onClick={() => rankAt(rank - 1)}
          >
            <Glyph name="up" />
          </button>
        )}
        <button
          type="button"
          class="secondary small"
          aria-label={`Prefer ${name}`}
          aria-pressed={rank >= 0}
          disabled={!canRank}
          onClick={() => (rank < 0 ? rankAt(others.length) : server.change({ priority: others }))}
        >
          Prefer
        </button>
        <button
          type="button"
          class="secondary small"
          aria-label={`${isHidden ? 'Show' : 'Hide'} ${name}`}
          disabled={Boolean(fixed.ignore || problem)}
          onClick={() => server.change({ ignore: isHidden ? without(ignore, app) : [...ignore, app] })}
        >
          {isHidden ? 'Show' : 'Hide'}
        </button>
      </div>
    </li>
  );
}

export function Players({ server, players }: { server: Server; players: Player[] }): JSX.Element {
  const { fixed } = server.settings;
  const rows = playerRows(players, server.settings);
  // A hidden player leaves the state, and all that the settings know of it may be a bundle id.
  const names = useRef(new Map<string, string>()).current;
  for (const { app, player } of rows) if (player) names.set(app, player.name);
  return (
    <Section
      id="players"
      about="When several play, commands go to the one that you prefer. A hidden one shows nowhere."
    >
      {rows.length === 0 ? (
        <p class="soft empty">No player is running. Start some music or a video, and it shows up here.</p>
      ) : (
        <ul>
          {rows.map((row) => (
            <App key={row.app} server={server} row={row} name={names.get(row.app) ?? row.app} />
          ))}
        </ul>
      )}
      <Fixed what="What is preferred" by={fixed.priority} />
      <Fixed what="What is hidden" by={fixed.ignore} />
    </Section>
  );
}
