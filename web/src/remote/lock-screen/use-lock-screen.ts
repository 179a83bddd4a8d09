import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Connection } from '../../../../src/client/connection.js';
import { request } from '../../../../src/client/request.js';
import { messageOf } from '../../../../src/protocol/errors.js';
import type { Player } from '../../../../src/protocol/state.js';
import { SERVER_URL } from '../../shared/server-address.js';
import { storedValue } from '../../shared/stored-value.js';
import { playerOf } from '../../shared/track-text.js';
import { AudioHold } from './audio-hold.js';
import { type ActionHandler, mirror } from './mirror.js';
import { echoProblem } from './own-echo.js';

export interface LockScreenSwitch {
  supported: boolean;
  on: boolean;
  set(on: boolean): void;
}

interface LockScreenOptions {
  connection: Connection;
  token: string;
  gone: boolean;
  notify(text: string): void;
}

const preference = storedValue('nowplayd.lock-screen');
const supported = 'mediaSession' in navigator;

/** A phone is never the server's computer. */
const MAY_ECHO = !/Android|iPhone/.test(navigator.userAgent);
const ECHO_WITHIN_MS = 5000;

/** Mirrors the active player on this device's lock screen, if the user has turned that on. */
export function useLockScreen({ connection, token, gone, notify }: LockScreenOptions): LockScreenSwitch {
  const [on, setOn] = useState(supported && preference.read() === 'on');
  const [hold, setHold] = useState<AudioHold>();
  const mirrored = useRef<Player | undefined>(undefined);
  const player = gone ? undefined : playerOf(connection.state?.nowPlaying);

  function set(wanted: boolean): void {
    preference.write(wanted ? 'on' : 'off');
    setOn(wanted);
  }

  const handleOf =
    (audio: AudioHold): ActionHandler =>
    (action, { seekTime, seekOffset }) => {
      if (action === 'play') audio.resume();
      // Not over the socket, which may have died unnoticed while the phone slept.
      const body = {
        player: mirrored.current?.id,
        seekTime: seekTime ?? undefined,
        seekOffset: seekOffset ?? undefined,
      };
      request({ url: SERVER_URL, token }, `/v1/commands/${action}`, { body }).catch((error) =>
        notify(messageOf(error)),
      );
      connection.check();
    };

  // Layout effects, because the other kind waits for a paint, and a locked phone paints nothing.
  useLayoutEffect(() => {
    if (!on) return;
    const created: AudioHold = new AudioHold(() => mirror(mirrored.current, connection.now(), handleOf(created)));
    setHold(created);
    return () => {
      created.dispose();
      setHold(undefined);
      mirrored.current = undefined;
      mirror(undefined, 0, handleOf(created));
    };
  }, [on]);

  useLayoutEffect(() => {
    if (!on || !hold) return;
    const justStarted = MAY_ECHO && Date.now() - hold.startedAt < ECHO_WITHIN_MS;
    const problem =
      justStarted && mirrored.current && connection.state && echoProblem(mirrored.current, connection.state);
    if (problem) {
      set(false);
      notify(`Lock-screen controls are off: ${problem}.`);
      return;
    }
    mirrored.current = player;
    mirror(player, connection.now(), handleOf(hold));
    hold.set(!player ? 'released' : player.playbackState === 'playing' ? 'playing' : 'paused');
  }, [hold, player]);

  return { supported, on, set };
}
