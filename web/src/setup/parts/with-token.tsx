import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { IssuedToken, Scope } from '../../../../src/protocol/access.js';
import type { Server } from '../use-server.js';

interface WithTokenProps {
  server: Server;
  /** What the token is called in the list. */
  name: string;
  scopes: Scope[];
  /** What the button makes, and what it will allow. */
  title: string;
  about: string;
  button: string;
  children(token: string): ComponentChildren;
}

function unusedName(name: string, { tokens }: Server): string {
  let unused = name;
  for (let count = 2; tokens.some((token) => token.name === unused); count++) unused = `${name} ${count}`;
  return unused;
}

/** Makes a token when asked, and shows what is built from it until it is revoked or the page is left. */
export function WithToken({ server, name, scopes, title, about, button, children }: WithTokenProps): JSX.Element {
  const [issued, setIssued] = useState<IssuedToken>();
  const isBusy = useRef(false);
  const values = useRef<HTMLDivElement>(null);
  const holds = issued && server.tokens.some(({ id }) => id === issued.id);

  async function make(): Promise<void> {
    if (isBusy.current) return;
    isBusy.current = true;
    setIssued(await server.act<IssuedToken>('/v1/tokens', { body: { name: unusedName(name, server), scopes } }));
    isBusy.current = false;
  }

  // The button that had the focus is gone.
  useLayoutEffect(() => values.current?.querySelector('button')?.focus({ preventScroll: true }), [holds]);

  return (
    <div>
      <div class="row wraps">
        <div class="words">
          <h3 class="name">{title}</h3>
          <p class="soft">
            {holds ? `Shown only until you leave this page. Its token is listed as “${issued.name}”.` : about}
          </p>
        </div>
        {!holds && (
          <button type="button" class="secondary small" onClick={make}>
            {button}
          </button>
        )}
      </div>
      {holds && (
        <div ref={values} class="values">
          {children(issued.token)}
        </div>
      )}
    </div>
  );
}
