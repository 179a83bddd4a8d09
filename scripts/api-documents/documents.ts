import { packageVersion } from '../../src/server/version.js';
import { asyncApiDocument } from './asyncapi.js';
import { openApiDocument } from './openapi.js';

/** The text of each file in openapi/, made from the routes and their schemas. */
export function apiDocuments(): Record<string, string> {
  const info = {
    title: 'nowplayd',
    version: packageVersion(),
    description: 'One Now Playing state for every player on a computer. Times are seconds; volumes run from 0 to 1.',
    license: { name: 'MIT' },
  };
  const text = (document: object): string => `${JSON.stringify(document, null, 2)}\n`;
  return { 'openapi.json': text(openApiDocument(info)), 'asyncapi.json': text(asyncApiDocument(info)) };
}
