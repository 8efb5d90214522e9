import { z } from 'zod';
import { version } from '#libs/runtime';
import { paging } from './listing.js';
import type { OperationSpec } from './operation.js';

type Json = Record<string, unknown>;

const problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  code: z.string(),
  requestId: z.string(),
  errors: z.array(z.object({ field: z.string(), detail: z.string() })).optional(),
});

function schema(type: z.ZodType, io: 'input' | 'output'): Json {
  const { $schema, ...rest } = z.toJSONSchema(type, {
    io,
    unrepresentable: 'any',
    override: ({ jsonSchema }) => {
      // Later versions may add fields to a reply.
      if (io === 'output' && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
      if (jsonSchema.format) delete jsonSchema.pattern;
    },
  });
  return rest;
}

const binary = (types: string[]): Json => Object.fromEntries(types.map((type) => [type, {}]));

function parameters({ verb, path, query, lists }: OperationSpec): Json[] {
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries<z.ZodType>({ ...query?.shape, ...(lists && paging.shape) }).map(([name, type]) => ({
    name,
    in: 'query',
    required: !type.safeParse(undefined).success,
    schema: schema(type, 'input'),
  }));
  const inHeader =
    verb === 'POST' ? [{ name: 'Idempotency-Key', in: 'header', schema: { type: 'string', maxLength: 255 } }] : [];
  return [...inPath, ...inQuery, ...inHeader];
}

function result({ returns, lists, download }: OperationSpec): Json | undefined {
  if (download) return binary([download]);
  if (returns) return { 'application/json': { schema: schema(returns, 'output') } };
  if (!lists) return undefined;
  const page = z.object({ items: z.array(lists), next: z.string().nullable() });
  return { 'application/json': { schema: schema(page, 'output') }, ...binary(['text/csv']) };
}

function operation(spec: OperationSpec): Json {
  const { verb, path, summary, needs, body, upload, status } = spec;
  const content = body ? { 'application/json': { schema: schema(body, 'input') } } : upload && binary(upload);
  return {
    operationId: verb.toLowerCase() + path.replace(/[^a-z]+([a-z])/gi, (_, letter: string) => letter.toUpperCase()),
    tags: [path.split('/')[1]],
    summary,
    'x-permission': needs,
    parameters: parameters(spec),
    requestBody: content && { required: true, content },
    responses: {
      [status]: { description: 'Done.', content: result(spec) },
      default: { $ref: '#/components/responses/Problem' },
    },
  };
}

export function openApiDocument(specs: OperationSpec[]): Json {
  const paths: Record<string, Json> = {};
  for (const spec of specs.toSorted((a, b) => a.path.localeCompare(b.path))) {
    (paths[spec.path.replace(/:(\w+)/g, '{$1}')] ??= {})[spec.verb.toLowerCase()] = operation(spec);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Foyer', version },
    servers: [{ url: '/api/v1' }],
    security: [{ apiKey: [] }],
    paths,
    components: {
      securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } },
      responses: {
        Problem: {
          description: 'An RFC 9457 problem.',
          content: { 'application/problem+json': { schema: schema(problem, 'output') } },
        },
      },
    },
  };
}
