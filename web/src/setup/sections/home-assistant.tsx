import type { JSX } from 'preact';
import { CopyField } from '../parts/copy-field.js';
import { Caution, Section } from '../parts/section.js';
import { NeedsNetwork, useAddress } from '../parts/use-address.js';
import { WithToken } from '../parts/with-token.js';
import type { Server } from '../use-server.js';

export function HomeAssistant({ server }: { server: Server }): JSX.Element {
  const [address, menu] = useAddress(server, 'afar');
  const url = new URL(address);
  const isSecure = url.protocol === 'https:';
  const port = url.port || (isSecure ? '443' : '80');
  return (
    <Section id="home" about="Makes this computer a media player there, through the built-in Kodi integration.">
      <ol class="steps">
        <li>
          In Home Assistant, open <b>Settings</b>, then <b>Devices &amp; services</b>.
        </li>
        <li>
          Press <b>Add integration</b>, and choose <b>Kodi</b>.
        </li>
        <li>Give it the values from below. Turn SSL {isSecure ? 'on' : 'off'}.</li>
      </ol>
      <NeedsNetwork address={address} />
      {url.pathname !== '/' && <Caution>The integration takes no path. It needs an address that has none.</Caution>}
      {menu}
      <WithToken
        server={server}
        name="Home Assistant"
        scopes={['read', 'control']}
        title="Values for the Kodi integration"
        about="They let it see and control what plays."
        button="Make Home Assistant values"
      >
        {(token) => (
          <>
            <CopyField label="Host" value={url.hostname} />
            <CopyField label="Port" value={port} />
            <CopyField label="Username" value="nowplayd" />
            <CopyField label="Password" value={token} />
            <CopyField label="WebSocket port" value={port} />
          </>
        )}
      </WithToken>
      <WithToken
        server={server}
        name="Dashboard"
        scopes={['read', 'control']}
        title="The remote on a dashboard"
        about="For a Webpage card or a kiosk. It needs no pairing."
        button="Make a dashboard address"
      >
        {(token) => <CopyField label="Card address" value={`${address}/#token=${token}`} />}
      </WithToken>
    </Section>
  );
}
