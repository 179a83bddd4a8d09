import { execFile, spawn } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { isolatedEnv, MAIN } from './server.js';

/** Runs a program to its end, whatever its exit code. */
export function run(command, args, options = {}) {
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, options, (error, stdout, stderr) => {
      if (error && typeof error.code !== 'number') reject(error);
      else resolve({ code: error?.code ?? 0, stdout, stderr });
    });
    child.stdin.end();
  });
}

/** The command line of a user whose server has this data folder. */
export function commandLine(dataDir, moreEnv = {}) {
  const env = { ...isolatedEnv(dataDir), NOWPLAYD_DATA_DIR: dataDir, ...moreEnv };
  const nowplayd = (...args) => run(process.execPath, [MAIN, ...args], { env });
  return Object.assign(nowplayd, { env });
}

/** A program that runs until the test ends. */
export function keepRunning(command, args, options) {
  const child = spawn(command, args, options);
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      printed[name] += text;
    });
  }
  // A server writes to its data folder as it stops, which must be over before that is removed.
  const closed = new Promise((resolve) => child.once('close', resolve));
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  return { child, printed, lines: () => printed.stdout.split('\n').slice(0, -1) };
}

/** The program and arguments that run nowplayd on a terminal. */
export function onTerminal(...args) {
  const line = [process.execPath, MAIN, ...args].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');
  return ['script', ['-qec', `exec ${line}`, '/dev/null']];
}
