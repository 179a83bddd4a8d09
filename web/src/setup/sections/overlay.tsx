import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Query, serverUrl } from '../../../../src/client/request.js';
import type { Player } from '../../../../src/protocol/state.js';
import { CHOICES, type OverlayOptions } from '../../overlay/options.js';
import { SERVER_URL } from '../../shared/server-address.js';
import { Menu, Segments, Switch } from '../parts/controls.js';
import { CopyField } from '../parts/copy-field.js';
import { Section } from '../parts/section.js';
import { useAddress } from '../parts/use-address.js';
import { WithToken } from '../parts/with-token.js';
import type { Server } from '../use-server.js';

type Look = Omit<OverlayOptions, 'token'>;

const SIZES: Record<Look['layout'], [width: number, height: number]> = {
  card: [600, 170],
  bar: [1200, 100],
  cover: [400, 520],
  text: [600, 110],
};

interface OverlayProps {
  server: Server;
  players: Player[];
  active?: Player;
  previewToken: string;
}

/** The overlay itself. Its token goes in the fragment, and so into no log, and by `replace` into no history. */
function Preview({ query, token }: { query: Query; token: string }): JSX.Element {
  const frame = useRef<HTMLIFrameElement>(null);
  const address = `${serverUrl(SERVER_URL, '/overlay', query)}#token=${token}`;
  useEffect(() => frame.current?.contentWindow?.location.replace(address), [address]);
  return <iframe ref={frame} title="Preview of the overlay" tabIndex={-1} />;
}

export function Overlay({ server, players, active, previewToken }: OverlayProps): JSX.Element {
  const [look, setLook] = useState<Look>({ layout: 'card', theme: 'dark', align: 'left', hideOnPause: false });
  const [address, menu] = useAddress(server, 'any');
  const set = (change: Partial<Look>): void => setLook({ ...look, ...change });
  const { layout, theme, align, hideOnPause, player = '' } = look;
  const query = { layout, theme, align, hideOnPause: hideOnPause || undefined, player: player || undefined };
  const [width, height] = SIZES[layout];

  const followed = player ? players.filter(({ app }) => app === player) : [active];
  const shows = followed.some(
    (one) => one?.playbackState === 'playing' || (one?.playbackState === 'paused' && !hideOnPause),
  );
  const apps = [...new Set(['', ...players.map(({ app }) => app), player])];
  const nameOf = (app: string): string => players.find((one) => one.app === app)?.name ?? (app || 'Whichever plays');

  return (
    <Section id="overlay" about="Shows what is playing on your stream, as a Browser source in OBS.">
      <div class="stage" style={{ '--width': width, '--height': height }}>
        <Preview query={query} token={previewToken} />
        {!shows && <p>The overlay is invisible until something plays.</p>}
      </div>
      <Segments label="Layout" values={CHOICES.layout} value={layout} set={(layout) => set({ layout })} />
      <Segments label="Theme" values={CHOICES.theme} value={theme} set={(theme) => set({ theme })} />
      <Segments label="Text" values={CHOICES.align} value={align} set={(align) => set({ align })} />
      <Menu label="Player" values={apps} value={player} set={(player) => set({ player })} describe={nameOf} />
      <Switch label="Hide while paused" on={hideOnPause} set={(hideOnPause) => set({ hideOnPause })} />
      {menu}
      <WithToken
        server={server}
        name="Overlay"
        scopes={['read']}
        title={`Address for a source of ${width} × ${height}`}
        about="It can see what plays, and nothing more."
        button="Make an overlay address"
      >
        {(token) => (
          <CopyField label="Overlay address" value={serverUrl(address, '/overlay', { ...query, token }).href} />
        )}
      </WithToken>
    </Section>
  );
}
