import type { Clock } from '../core/clock.js';
import type { Scope } from '../protocol/access.js';
import { NowplaydError } from '../protocol/errors.js';
import { GuessLimit } from './guess-limit.js';
import { allows, type Grant, type TokenStore } from './token-store.js';

const HOW_TO_SEND = 'Send it as "Authorization: Bearer TOKEN" or as ?token=TOKEN. The setup page, /setup, makes one.';

export function requireScope(grant: Grant, scope: Scope): void {
  if (allows(grant, scope)) return;
  throw new NowplaydError(
    'forbidden',
    `This needs the "${scope}" scope, and the token has only ${grant.scopes.join(' and ')}. ` +
      'The setup page, /setup, makes another.',
  );
}

/** Lets a request in, or says why not. Guessing is limited, but that never shuts out a token that we issued. */
export class Gate {
  private readonly guesses: GuessLimit;

  constructor(private readonly deps: { tokens: TokenStore; clock: Clock }) {
    this.guesses = new GuessLimit({ clock: deps.clock, what: 'tokens', perAddress: 60, inAll: 600 });
  }

  admit(secret: string | undefined, scope: Scope, address: string): Grant {
    if (!secret) throw new NowplaydError('unauthorized', `This needs a token. ${HOW_TO_SEND}`);
    const { tokens } = this.deps;
    const grant = tokens.verify(secret);
    if (!grant || grant.guessable) this.guesses.check(address);
    if (!grant) {
      this.guesses.noteWrong(address);
      // On a 401 a phone forgets its token, which may be good again once the file is restored.
      if (tokens.problem)
        throw new NowplaydError('storage_failed', "The token file cannot be used. See the server's log.");
      throw new NowplaydError('unauthorized', `The token is unknown, or was revoked. ${HOW_TO_SEND}`);
    }
    requireScope(grant, scope);
    return grant;
  }
}
