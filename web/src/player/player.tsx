import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { SessionOptions } from '../../../src/client/index.js';
import { formatTime } from '../../../src/protocol/position.js';
import { IconButton } from '../shared/icon-button.js';
import { Message, Toast, useNotice } from '../shared/message.js';
import { onServer } from '../shared/server-address.js';
import { Slider } from '../shared/slider.js';
import type { Playlist } from './playlist.js';
import { type Track, tracksOf } from './tracks.js';
import { usePlaylist } from './use-playlist.js';

interface PlayerProps {
  options: SessionOptions;
  refused(reason: string): void;
}

export function Player({ options, refused }: PlayerProps): JSX.Element {
  const [notice, notify] = useNotice();
  const playlist = usePlaylist(options, ({ code, message }) =>
    (code === 'unauthorized' || code === 'forbidden' ? refused : notify)(message),
  );
  const picker = useRef<HTMLInputElement>(null);
  const hovering = useDrop(add);
  const { current } = playlist;

  function add(files: File[]): void {
    const tracks = tracksOf(files);
    if (tracks.length > 0) playlist.add(tracks);
    else notify('None of those is an audio file.');
  }

  const pick = (
    <button type="button" class={current ? 'secondary' : 'primary'} onClick={() => picker.current?.click()}>
      Add files
    </button>
  );

  return (
    <main class={hovering ? 'hovering' : undefined}>
      {current ? (
        <>
          <Deck playlist={playlist} track={current} />
          <Queue playlist={playlist} />
          {pick}
        </>
      ) : (
        <Message icon="note" title="Drop audio files here">
          <p>They play in this page and show up on every remote. Drop a picture with them to give them a cover.</p>
          {pick}
        </Message>
      )}
      <input
        ref={picker}
        type="file"
        accept="audio/*,image/*,.flac,.opus,.m4b"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          add([...(currentTarget.files ?? [])]);
          currentTarget.value = '';
        }}
      />
      <Toast notice={notice} />
    </main>
  );
}

/** Takes files that are dropped anywhere on the page. True while some are held over it. */
function useDrop(add: (files: File[]) => void): boolean {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const events = ['dragover', 'dragleave', 'drop'] as const;
    const handle = (event: DragEvent): void => {
      event.preventDefault();
      setHovering(event.type === 'dragover');
      if (event.type === 'drop') add([...(event.dataTransfer?.files ?? [])]);
    };
    for (const name of events) addEventListener(name, handle);
    return () => {
      for (const name of events) removeEventListener(name, handle);
    };
  }, []);
  return hovering;
}

function Deck({ playlist, track }: { playlist: Playlist; track: Track }): JSX.Element {
  const { paused, currentTime, duration } = playlist.audio;
  const length = Number.isFinite(duration) ? duration : 0;
  return (
    <section class="deck">
      <img src={track.cover ?? onServer('/no-cover.svg')} alt="" />
      <h1 dir="auto">{track.title}</h1>
      <p class="soft one-line" dir="auto">
        {track.artist}
      </p>
      <div>
        <Slider
          key={track.src}
          label="Position"
          value={currentTime}
          max={length || 1}
          keyStep={5}
          describe={formatTime}
          commit={length ? playlist.seek : undefined}
          caption={(seconds) => (
            <div class="times">
              <span>{formatTime(seconds)}</span>
              <span />
              <span>{formatTime(length)}</span>
            </div>
          )}
        />
      </div>
      <div class="transport">
        <IconButton class="previous" icon="previous" label="Previous" act={playlist.previous} />
        <IconButton
          class="play"
          icon={paused ? 'play' : 'pause'}
          label={paused ? 'Play' : 'Pause'}
          act={paused ? playlist.play : playlist.pause}
        />
        <IconButton class="next" icon="next" label="Next" act={playlist.hasNext ? playlist.next : undefined} />
      </div>
    </section>
  );
}

function Queue({ playlist }: { playlist: Playlist }): JSX.Element {
  return (
    <ol aria-label="Playlist">
      {playlist.tracks.map(({ src, title, artist, broken }, index) => (
        <li key={src}>
          <button type="button" aria-current={index === playlist.index} onClick={() => playlist.start(index)}>
            <span class="one-line" dir="auto">
              {title}
            </span>
            <small class={broken ? 'danger' : 'soft one-line'} dir="auto">
              {broken ? 'Cannot be played' : artist}
            </small>
          </button>
        </li>
      ))}
    </ol>
  );
}
