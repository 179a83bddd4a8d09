import { expect, it } from 'vitest';
import { serverSockets } from '../../../../src/os/linux/pulse/server-sockets.js';

it.each([
  [{ XDG_RUNTIME_DIR: '/run/user/7' }, ['/run/user/7/pulse/native', '/run/pulse/native']],
  [{}, ['/run/pulse/native']],
  [{ PULSE_SERVER: 'unix:/a', XDG_RUNTIME_DIR: '/run/user/7' }, ['/a']],
  [{ PULSE_SERVER: '{0f1e}unix:/a /b tcp:den.test:4713' }, ['/a', '/b']],
])('looks for the sound server of %j at %j', (env, paths) => {
  expect(serverSockets(env)).toEqual(paths);
});
