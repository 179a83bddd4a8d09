/** Takes the requests and commands out of the manual, and runs them against a live server. */
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { startApp } from '../support/app.js';
import { commandLine, keepRunning, run } from '../support/command-line.js';
import { asHomeAssistant } from '../support/home-assistant.js';
import { describeWith } from '../support/needs.js';
import { MAIN } from '../support/server.js';

const ROOT = join(import.meta.dirname, '../..');
const ADDRESS = '127.0.0.1:7529';
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
];

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (text, kind) =>
  [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].flatMap((block) => (block[1] === kind ? block[2] : []));
const linesOf = (text) => blocksOf(text, 'sh').flatMap((block) => block.split(/(?<!\\)\n/));
const urlsOf = (text) => text.match(/(?<=`|^)http:\/\/127\.0\.0\.1:\d+[^`\s]*/gm) ?? [];

/** A server with a player and a mixer, and a shell that has `nowplayd` and a token. `text` is the page, aimed at it. */
async function stage(page) {
  const app = await startApp();
  app.source.set('demo', { artist: 'Ann', shuffle: false, repeat: 'off' });
  app.source.setOutput({ volume: 0.3, muted: false });
  const { token } = await app.createToken('read', 'control');
  const bin = join(app.dataDir, 'bin');
  mkdirSync(bin);
  symlinkSync(MAIN, join(bin, 'nowplayd'));
  const { env } = commandLine(app.dataDir, { TOKEN: token, PATH: `${bin}:${process.env.PATH}` });
  const text = read(page).replaceAll(ADDRESS, new URL(app.url).host);
  return { app, token, text, shell: { env, cwd: ROOT } };
}

describe('the manual', () => {
  it.each(PAGES.filter((page) => urlsOf(read(page)).length > 0))('has addresses that answer, in %s', async (page) => {
    const { text, token } = await stage(page);
    for (const url of urlsOf(text)) {
      const response = await fetch(url.replace(/\$?TOKEN/, token));
      expect([url, response.status]).toEqual([url, 200]);
    }
  });

  it('links only to files that exist', () => {
    for (const page of PAGES) {
      for (const [, target] of read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
        expect(() => readFileSync(join(ROOT, dirname(page), target)), `${page}: ${target}`).not.toThrow();
      }
    }
  });

  it('has commands that succeed, in the tables of docs/cli.md', async () => {
    const { text, shell } = await stage('docs/cli.md');
    const commands = text.match(/^\| `nowplayd.*?\|/gm).flatMap((cell) => cell.match(/(?<=`)nowplayd [^`]+/g));
    expect(commands.length).toBeGreaterThan(30);
    expect(await run('bash', ['-ec', commands.join('\n')], shell)).toMatchObject({ code: 0, stderr: '' });
  });
});

describeWith('shell')("the manual's shell lines", () => {
  const curlsOf = (text) => linesOf(text).filter((line) => /^(curl |TOKEN=)/.test(line));

  it.each(PAGES.filter((page) => curlsOf(read(page)).length > 0))('work with curl, in %s', async (page) => {
    const { text, shell } = await stage(page);
    const strictCurl = 'curl() { command curl -sS --fail-with-body "$@"; }';
    const result = await run('bash', ['-ec', [strictCurl, ...curlsOf(text)].join('\n')], shell);
    expect(result).toMatchObject({ code: 0, stderr: '', stdout: expect.stringContaining('"playbackState"') });
  });

  it("give a first frame, with the README's subscriber", async () => {
    const { text, shell } = await stage('README.md');
    const line = linesOf(text).find((found) => found.includes('ws://'));
    const { lines } = keepRunning('bash', ['-c', `exec ${line}`], shell);
    await expect.poll(() => lines().map((frame) => JSON.parse(frame).state.nowPlaying.title)).toEqual(['One']);
  });
});

describeWith('homeassistant')('the YAML in docs/home-assistant.md', () => {
  it('commands, senses and answers the doorbell', async () => {
    const { app, text, token } = await stage('docs/home-assistant.md');
    const [secrets, ...blocks] = blocksOf(text.replaceAll('$TOKEN', token), 'yaml');
    const customTags = [{ tag: '!secret', resolve: (name) => parseYaml(secrets)[name] }];
    const { rest_command: commands, sensor, automation } = parseYaml(blocks.join('\n'), { customTags });
    const send = async ({ url, method, headers, payload: template }) => {
      const [reply] = await asHomeAssistant({ url, method, headers, template, variables: { percent: 40 } });
      expect(reply).toMatchObject({ status: 200, body: { confirmed: true } });
    };
    const sense = async () => {
      const [{ resource: url, headers, value_template: template }] = sensor;
      const [{ body }] = await asHomeAssistant({ url, method: 'get', headers });
      return (await asHomeAssistant({ template, variables: { value_json: body } }))[0];
    };

    const seen = [];
    for (const { action } of automation[0].actions.filter((step) => step.action)) {
      await send(commands[action.replace('rest_command.', '')]);
      seen.push(await sense());
    }
    expect(seen).toEqual(['paused', 'playing']);

    for (const command of Object.values(commands)) await send(command);
    expect(app.hub.state).toMatchObject({ nowPlaying: { playbackState: 'paused' }, system: { volume: 0.4 } });
    app.source.remove('demo');
    expect(await sense()).toBe('idle');
  });
});
