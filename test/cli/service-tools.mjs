// Stands in for systemctl and launchctl, whose managers cannot run in a test. It starts what the service's file names.
import { execFileSync, spawn } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

const { HOME, NODE_OPTIONS } = process.env;
const [tool, ...args] = process.argv.slice(2);
const verb = args.find((word) => !word.startsWith('-'));
const pidFile = `${HOME}/service.pid`;
const pid = existsSync(pidFile) ? Number(readFileSync(pidFile, 'utf8')) : 0;

function fromUnit() {
  const unit = readFileSync(`${HOME}/.config/systemd/user/nowplayd.service`, 'utf8');
  const words = (text) => text.match(/"(\\.|[^"\\])*"/g).map((word) => JSON.parse(word).replaceAll('%%', '%'));
  const variables = [...unit.matchAll(/^Environment=(.*)/gm)].map(([, line]) => words(line)[0].split(/=(.*)/s, 2));
  return {
    ProgramArguments: words(/^ExecStart=(.*)/m.exec(unit)[1]).map((word) => word.replaceAll('$$', '$')),
    EnvironmentVariables: Object.fromEntries(variables),
  };
}

function fromPlist(file) {
  const script = 'import json, plistlib, sys; print(json.dumps(plistlib.load(open(sys.argv[1], "rb"))))';
  return JSON.parse(execFileSync('/usr/bin/python3', ['-c', script, file]));
}

function start({ ProgramArguments: [program, ...rest], EnvironmentVariables }) {
  const child = spawn(program, rest, {
    env: { HOME, NODE_OPTIONS, ...EnvironmentVariables },
    stdio: 'ignore',
    detached: true,
  });
  writeFileSync(pidFile, `${child.pid}`);
  child.unref();
}

function stop() {
  if (pid) process.kill(pid, 'SIGKILL');
  rmSync(pidFile, { force: true });
}

if (verb === 'show') console.log(pid);
else if (verb === 'print' && pid) console.log(`\tpid = ${pid}`);
else if (verb === 'print') process.exitCode = 113;
else appendFileSync(`${HOME}/calls`, `${tool} ${args.join(' ')}\n`);

if (['restart', 'stop', 'disable', 'bootout'].includes(verb)) stop();
if (verb === 'restart') start(fromUnit());
if (verb === 'bootstrap') start(fromPlist(args.at(-1)));
