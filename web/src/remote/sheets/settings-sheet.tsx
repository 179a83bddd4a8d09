import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { CAN_CACHE, cachedBytes, clearCache } from '../../shared/stay-current.js';
import type { LockScreenSwitch } from '../lock-screen/use-lock-screen.js';
import { SHORTCUT_HELP } from '../shortcuts.js';
import { SourceProblem, useSources } from '../sources.js';
import { ON_HOME_SCREEN } from '../surroundings.js';

interface SettingsProps {
  token: string;
  computer?: string;
  lockScreen: LockScreenSwitch;
  unpair(): void;
}

export function SettingsSheet({ token, computer, lockScreen, unpair }: SettingsProps): JSX.Element {
  const down = useSources(token).filter(({ status }) => status === 'down');
  const [confirming, setConfirming] = useState(false);
  return (
    <>
      {lockScreen.supported && <LockScreenRow {...lockScreen} />}
      {CAN_CACHE && <CacheRow />}
      <div class="row">
        <span class="words">
          <span class="one-line">Paired with {computer ?? 'your computer'}</span>
          <small class="one-line">{location.host}</small>
        </span>
        <button type="button" class="secondary danger" onClick={confirming ? unpair : () => setConfirming(true)}>
          {confirming ? 'Really forget?' : 'Forget'}
        </button>
      </div>
      {/iPhone|iPad/.test(navigator.userAgent) && !ON_HOME_SCREEN && (
        <p class="footnote">
          Safari forgets a pairing after a week with no visit. Add the remote to your Home Screen, where it lasts.
        </p>
      )}
      {down.length > 0 && <h3>Not working on the computer</h3>}
      {down.map((source) => (
        <SourceProblem key={source.name} source={source} />
      ))}
      <div class="keys">
        <h3>Keyboard</h3>
        {SHORTCUT_HELP.map(([does, ...keys]) => (
          <p key={does}>
            <span>{does}</span>
            {keys.map((key) => (
              <kbd key={key}>{key}</kbd>
            ))}
          </p>
        ))}
      </div>
    </>
  );
}

function LockScreenRow({ on, set }: LockScreenSwitch): JSX.Element {
  return (
    <label class="row">
      <span class="words">
        Lock-screen controls
        <small>
          Shows the track on this device’s lock screen and in its notifications. Other audio on it may pause.
        </small>
      </span>
      <input
        type="checkbox"
        role="switch"
        class="switch"
        aria-checked={on}
        checked={on}
        onChange={(event) => set(event.currentTarget.checked)}
      />
    </label>
  );
}

function formatBytes(bytes: number): string {
  if (bytes === 0) return 'Empty';
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function CacheRow(): JSX.Element {
  const [size, setSize] = useState('…');
  const measure = (): Promise<void> =>
    cachedBytes()
      .then(formatBytes, () => 'Unavailable')
      .then(setSize);
  useEffect(() => void measure(), []);
  return (
    <div class="row">
      <span class="words">
        Offline cache
        <small role="status">{size}</small>
      </span>
      <button type="button" class="secondary" aria-label="Clear the cache" onClick={() => clearCache().then(measure)}>
        Clear
      </button>
    </div>
  );
}
