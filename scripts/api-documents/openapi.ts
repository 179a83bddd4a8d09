import type { Route } from '../../src/http/route.js';
import { API_ROUTES } from '../../src/http/routes/api-routes.js';
import { ACTION_ALIASES, ACTIONS } from '../../src/protocol/actions.js';
import { COMMAND_PARAMETERS } from '../../src/protocol/commands.js';
import { errorReplySchema, type JsonSchema, jsonSchemaOf, namedSchemas } from './json-schemas.js';

const json = (schema: JsonSchema): object => ({ 'application/json': { schema } });

/** The one route for all commands is documented once for each action, since their parameters differ. */
function expand(route: Route): Route[] {
  if (!route.url.endsWith(':action')) return [route];
  return ACTIONS.map((action) => {
    const aliases = Object.keys(ACTION_ALIASES).filter((alias) => ACTION_ALIASES[alias] === action);
    return {
      ...route,
      url: route.url.replace(':action', action),
      summary: `${route.summary}: ${[action, ...aliases].join(', or ')}`,
      input: COMMAND_PARAMETERS[action],
    };
  });
}

function success(route: Route): object {
  if ('accept' in route) return { 101: { description: 'A WebSocket, whose frames /asyncapi.json describes.' } };
  const { output } = route;
  if (!output) return { 204: { description: 'Done.' } };
  const content = typeof output === 'string' ? { [output]: {} } : json(jsonSchemaOf(output));
  return { 200: { description: 'Done.', content } };
}

function operation(route: Route): object {
  const { method, url, scope, summary, input } = route;
  const schema = input && jsonSchemaOf(input);
  const fields = Object.entries(schema?.properties ?? {});
  const inBody = method !== 'GET' && schema && fields.length > 0;
  const words = url.split(/\W+/).filter((word) => word && word !== 'v1');
  return {
    operationId: method.toLowerCase() + words.map((word) => word.replace(/./, (first) => first.toUpperCase())).join(''),
    tags: [url.startsWith('/v1/commands') && method === 'GET' ? 'control with GET' : scope],
    summary,
    security: scope === 'open' ? [] : [{ header: [scope] }, { query: [scope] }],
    parameters: [
      ...[...url.matchAll(/:(\w+)/g)].map(([, name]) => ({
        name,
        in: 'path',
        required: true,
        schema: { type: 'string' },
      })),
      ...(inBody ? [] : fields).map(([name, field]) => ({
        name,
        in: 'query',
        schema: field,
        required: schema?.required?.includes(name) ?? false,
      })),
    ],
    requestBody: inBody ? { required: Boolean(schema.required), content: json(schema) } : undefined,
    responses: { ...success(route), default: { $ref: '#/components/responses/Error' } },
  };
}

export function openApiDocument(info: object): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of API_ROUTES.flatMap(expand)) {
    const path = route.url.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operation(route) };
  }
  return {
    openapi: '3.1.0',
    info,
    servers: [{ url: './' }],
    paths,
    components: {
      schemas: namedSchemas(),
      responses: { Error: { description: 'A refusal or a failure.', content: json(jsonSchemaOf(errorReplySchema)) } },
      securitySchemes: {
        header: { type: 'http', scheme: 'bearer', description: 'The setup page, /setup, makes a token.' },
        query: { type: 'apiKey', in: 'query', name: 'token' },
      },
    },
  };
}
