import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { TokenInfo } from '../../../../src/protocol/access.js';
import { describeScopes, describeUse } from '../describe-token.js';
import { CopyField } from '../parts/copy-field.js';
import { Section } from '../parts/section.js';
import { WithToken } from '../parts/with-token.js';
import type { Server } from '../use-server.js';

function Device({ server, token, isOwn }: { server: Server; token: TokenInfo; isOwn: boolean }): JSX.Element {
  const { id, name, scopes } = token;
  const [isAsking, setAsking] = useState(false);
  const revoke = (): void => {
    setAsking(false);
    void server.act(`/v1/tokens/${id}`, { method: 'DELETE' });
  };
  const warning = isOwn ? 'This page will be locked at once.' : 'It will be disconnected at once, and for good.';
  return (
    <li class="row wraps">
      <div class="words">
        <p class="name">
          <bdi>{name}</bdi> {isOwn && <span class="badge">This browser</span>}
        </p>
        <p class={isAsking ? 'danger' : 'soft'}>
          {isAsking ? warning : `${describeScopes(scopes)} · ${describeUse(token, Date.now())}`}
        </p>
      </div>
      <div class="actions">
        {isAsking && (
          <button
            key="sure"
            type="button"
            class="small destructive"
            aria-label={`Yes, revoke ${name}`}
            onClick={revoke}
          >
            Yes, revoke
          </button>
        )}
        {/* The same button in the same place, so that a double click revokes nothing. */}
        <button
          key="ask"
          type="button"
          class="secondary small"
          aria-label={`${isAsking ? 'Keep' : 'Revoke'} ${name}`}
          onClick={() => setAsking(!isAsking)}
        >
          {isAsking ? 'Keep' : 'Revoke'}
        </button>
      </div>
    </li>
  );
}

export function Devices({ server, ownId }: { server: Server; ownId?: string }): JSX.Element {
  return (
    <Section id="devices" about="Everything that has a way in. Revoke what you no longer use.">
      <WithToken
        server={server}
        name="Script"
        scopes={['read', 'control']}
        title="For curl and scripts"
        about="It can see and control what plays."
        button="Make a token"
      >
        {(token) => <CopyField label="Script token" value={token} />}
      </WithToken>
      <WithToken
        server={server}
        name="Publisher"
        scopes={['publish']}
        title="For an app that is a player"
        about="It can publish what it plays, and sees nothing else."
        button="Make a publishing token"
      >
        {(token) => <CopyField label="Publishing token" value={token} />}
      </WithToken>
      <ul>
        {[...server.tokens].reverse().map((token) => (
          <Device key={token.id} server={server} token={token} isOwn={token.id === ownId} />
        ))}
      </ul>
    </Section>
  );
}
