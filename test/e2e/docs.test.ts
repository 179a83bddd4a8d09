/** Takes the requests and commands out of the manual, and runs them against a live server. */
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { describeDevice } from '../../src/integrations/mqtt/discovery.js';
import { slugOf } from '../../src/integrations/mqtt/topics.js';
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
  const outputs = ['Speakers', 'Headphones'].map((name) => ({ id: name.toLowerCase(), name }));
  app.source.setOutput({ volume: 0.3, muted: false, outputs, output: 'speakers' });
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

describe('the recipes', () => {
  const lineWith = (text, words) => text.split('\n').find((line) => line.includes(words));
  const codesOf = (line) => [...line.matchAll(/`([^`]+)`/g)].map(([, code]) => code);

  it('lead with what pushes: the media player and the plugin', () => {
    expect(read('docs/home-assistant.md').match(/^## .*/gm)).toEqual([
      '## As a media player',
      '## Over MQTT',
      '## Over HTTP',
    ]);
    expect(/\]\((.*?)\)/.exec(read('docs/button-boxes.md'))[1]).toBe('stream-deck.md');
  });

  it("replace no key of Home Assistant's configuration.yaml", () => {
    const [_secrets, ...blocks] = blocksOf(read('docs/home-assistant.md'), 'yaml');
    const keysOf = (texts) => texts.flatMap((text) => text.match(/^\w[^:]*(?=:)/gm));
    expect(keysOf(blocks.filter((block) => !block.startsWith('# packages/')))).toEqual(['homeassistant']);
    expect(keysOf(blocks).filter((key) => ['automation', 'sensor'].includes(key))).toEqual([]);
  });

  it('list every MQTT entity, also by the id that an older Home Assistant makes from its name', () => {
    const system = { volume: 1, muted: false, outputs: [{ id: 'a', name: 'A' }] };
    const { components } = describeDevice({ name: 'office', version: '1', state: { players: {}, system } });
    const ids = Object.entries(components).flatMap(([key, { name }]) => [key, slugOf(name)]);
    expect(
      codesOf(
        read('docs/home-assistant.md')
          .split('## Over HTTP')[0]
          .replace(/```.*?```/gs, ''),
      ),
    ).toEqual(expect.arrayContaining(ids));
  });

  it('give API Request a path that fits each reply, so that a press shows the right icon at once', async () => {
    const { text, token } = await stage('docs/button-boxes.md');
    const matches = async (urlRow, pathRow) => {
      const [url] = codesOf(lineWith(text, urlRow));
      const [path, value] = codesOf(lineWith(text, pathRow));
      const body = await (await fetch(url.replace('$TOKEN', token))).json();
      return path.split('.').reduce((found, name) => found?.[name], body) === value;
    };
    for (const isPlaying of [false, true]) {
      expect(await matches('Request URL', 'Set button image based on response')).toBe(isPlaying);
      expect(await matches('Periodically poll', 'Parse a different field')).toBe(isPlaying);
    }
  });

  it('name the settings without which Web Requests and Companion do nothing', async () => {
    const { text, token } = await stage('docs/button-boxes.md');
    expect(lineWith(text, '**Web Requests**')).toContain('choose a Method');
    const companion = text.split(/^## /m).find((section) => section.startsWith('Bitfocus Companion'));
    expect(companion).toMatch(/interval, which is in milliseconds/);
    const picture = await (await fetch(urlsOf(companion)[0].replace('$TOKEN', token))).arrayBuffer();
    expect(await sharp(picture).metadata()).toMatchObject({ width: 288, height: 288 });
  });

  it("have a Node-RED flow that commands with its timestamp, and shows the stream's state", async () => {
    const { app, text, token } = await stage('docs/node-red.md');
    const nodes = JSON.parse(blocksOf(text.replaceAll('$TOKEN', token), 'json')[0]);
    const nodeOf = (type) => nodes.find((node) => node.type === type);
    const links = nodes.flatMap(({ wires = [], client = [] }) => [wires, client].flat(2));
    expect(nodes.map(({ id }) => id)).toEqual(expect.arrayContaining(links));

    const { pathname, search } = new URL(nodeOf('websocket-client').path);
    const stream = await app.connect(pathname + search, { token: null });
    const { url, method } = nodeOf('http request');
    expect((await fetch(url, { method, body: `${Date.now()}` })).status).toBe(200);
    const frame = await stream.next(({ seq }) => seq === 2);
    expect(frame).toHaveProperty(`${nodeOf('debug').complete}.playbackState`, 'paused');
  });
});

describeWith('homeassistant')('the YAML in docs/home-assistant.md', () => {
  it('commands, senses and answers the doorbell', async () => {
    const { app, text, token } = await stage('docs/home-assistant.md');
    const [secrets, ...blocks] = blocksOf(text.replaceAll('$TOKEN', token), 'yaml');
    const customTags = [{ tag: '!secret', resolve: (name) => parseYaml(secrets)[name] }];
    const file = blocks.filter((block) => block.startsWith('# packages/')).join('\n');
    const {
      rest_command: commands,
      'sensor nowplayd': sensor,
      'automation nowplayd': automation,
    } = parseYaml(file, { customTags });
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
