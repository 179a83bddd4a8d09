import { readFileSync } from 'node:fs';
import specs from '@asyncapi/specs';
import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020.js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { apiDocuments } from '../../scripts/api-documents/documents.js';
import { startApp } from '../support/app.js';
import { launchBrowser, openPage } from '../support/browser.js';
import { describeWith } from '../support/needs.js';

const committed = (name) => readFileSync(new URL(`../../openapi/${name}`, import.meta.url), 'utf8');
const [openApi, asyncApi] = ['openapi.json', 'asyncapi.json'].map((name) => JSON.parse(committed(name)));

function expectToFit(value, schema, { components }) {
  const ajv = new Ajv2020({ strict: false });
  expect(ajv.validate({ ...schema, components }, value), ajv.errorsText()).toBe(true);
}

describe('the API documents', () => {
  it.each(Object.entries(apiDocuments()))('%s is what `npm run build:api` writes', (name, text) => {
    expect(committed(name)).toBe(text);
  });

  it('are valid', async () => {
    expect(await new Validator().validate(structuredClone(openApi))).toEqual({ valid: true });
    const ajv = new Ajv({ strict: false, validateFormats: false, meta: false, validateSchema: false });
    expect(ajv.validate(specs.schemas['3.0.0'], asyncApi), ajv.errorsText()).toBe(true);
  });

  it('describe what the server really sends', async () => {
    const { request, connect, get } = await startApp({ demo: 'on' });
    await expect.poll(async () => (await get('/v1/now-playing')).artwork).toBeDefined();
    const stream = await connect('/v1/stream?mode=patch');
    const reads = ['state', 'now-playing', 'players', 'sources', 'tokens', 'settings', 'server', 'commands/pin'].map(
      (name) => `GET /v1/${name}`,
    );
    for (const line of [...reads, 'POST /v1/pairings', 'POST /v1/commands/pause', 'GET /healthz']) {
      const [method, path] = line.split(' ');
      const { schema } = openApi.paths[path][method.toLowerCase()].responses[200].content['application/json'];
      expectToFit((await request(method, path)).body, schema, openApi);
    }
    for (const frame of [{ type: 'ping' }, { type: 'command', action: 'play' }, {}]) await stream.ask(frame);
    for (const frame of stream.frames)
      expectToFit(frame, asyncApi.channels.stream.messages[frame.type].payload, asyncApi);
    expect(new Set(stream.frames.map(({ type }) => type)).size).toBe(5);
  });
});

describe('a page', () => {
  it('is sent compressed, under a policy, and not again while it is unchanged', async () => {
    const { http } = await startApp();
    const { headers } = await http
      .get('/overlay')
      .expect(200, /<html/)
      .expect('content-encoding', /gzip|br/);
    expect(headers['content-security-policy']).toMatch(/^default-src 'self'/);
    await http.get('/overlay').set('if-none-match', headers.etag).expect(304);
    await http.get('/overlay/?layout=bar').expect(308).expect('location', '../overlay?layout=bar');
    await http.get('/setup').expect(200).expect('x-frame-options', 'DENY');
    await http.get('/assets/..%2f..%2f..%2fpackage.json').expect(404);
  });
});

describeWith('chromium')('/docs', () => {
  it('lists the routes and tries them, with nothing from elsewhere', async () => {
    const { url } = await startApp();
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page, problems } = await openPage(browser, { viewport: { width: 1200, height: 900 }, isMobile: false });
    page.on(
      'request',
      (request) => /^(data|blob):/.test(request.url()) || request.url().startsWith(url) || problems.push(request.url()),
    );
    await page.goto(`${url}/docs`);
    await page.getByText('Whether the server is up').click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    await page.getByRole('button', { name: 'Execute' }).click();
    await page.locator('.live-responses-table').getByText('"nowplayd"').waitFor();
    expect(problems).toEqual([]);
  });
});
