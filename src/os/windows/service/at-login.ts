/** What Windows runs at login. It has a console window, so it starts the server without one and ends at once. */
import { writeFileSync } from 'node:fs';
import { messageOf } from '../../../protocol/errors.js';
import { beside, startInBackground } from './background.js';

const [, , file = ''] = process.argv;

await startInBackground(file, process.env).catch((error: unknown) => {
  writeFileSync(beside(file, 'log'), `${messageOf(error)}\n`);
  process.exitCode = 1;
});
