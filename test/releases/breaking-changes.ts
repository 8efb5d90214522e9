export interface Schema {
  type?: string | string[];
  format?: string;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  additionalProperties?: Schema | boolean;
}

type Content = Record<string, { schema?: Schema }>;

interface Operation {
  parameters: { name: string; in: string; required?: boolean; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { responses: Record<string, { content: Content }> };
}

/** An input may come to accept more, and an output to hold less variety, but never the reverse. */
type Way = 'input' | 'output';

const choicesOf = (schema: Schema): Schema[] =>
  (schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ??
  (Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : [schema]);
const valuesOf = (schema: Schema) => schema.enum ?? ('const' in schema ? [schema.const] : undefined);
const fits = (narrow: Schema, wide: Schema) =>
  (!wide.type || wide.type === narrow.type || (wide.type === 'number' && narrow.type === 'integer')) &&
  (!wide.format || wide.format === narrow.format);

function inSchema(at: string, way: Way, kept: Schema, current: Schema): string[] {
  const [narrow, wide] = way === 'input' ? [kept, current] : [current, kept];
  return choicesOf(narrow).flatMap((choice) => {
    const tries = choicesOf(wide)
      .filter((other) => fits(choice, other))
      .map((other) => [...(way === 'input' ? inChoice(at, way, choice, other) : inChoice(at, way, other, choice))]);
    return tries.sort((a, b) => a.length - b.length)[0] ?? [`${at} changed type`];
  });
}

function* inChoice(at: string, way: Way, kept: Schema, current: Schema): Generator<string> {
  const accepted = way === 'input' && valuesOf(current);
  if (accepted && !valuesOf(kept)?.every((value) => accepted.includes(value))) yield `${at} accepts fewer values`;

  for (const [name, field] of Object.entries(kept.properties ?? {})) {
    const now = current.properties?.[name];
    yield* now ? inSchema(`${at}.${name}`, way, field, now) : [`${at}.${name} is gone`];
    if (way === 'output' && now && kept.required?.includes(name) && !current.required?.includes(name))
      yield `${at}.${name} became optional`;
  }
  for (const name of (way === 'input' && current.required) || []) {
    if (!kept.required?.includes(name)) yield `${at}.${name} became required`;
  }
  for (const part of ['items', 'additionalProperties'] as const) {
    const [before, now] = [kept[part], current[part]];
    if (typeof before !== 'object') continue;
    yield* now === false ? [`${at}[] is gone`] : inSchema(`${at}[]`, way, before, typeof now === 'object' ? now : {});
  }
}

function inContent(at: string, way: Way, kept: Content = {}, current: Content = {}) {
  return Object.entries(kept).flatMap(([type, { schema = {} }]) =>
    current[type] ? inSchema(at, way, schema, current[type].schema ?? {}) : [`${at} as ${type} is gone`],
  );
}

function parametersOf({ parameters }: Operation, place: string): Schema {
  const here = parameters.filter((parameter) => parameter.in === place);
  return {
    properties: Object.fromEntries(here.map(({ name, schema }) => [name, schema])),
    required: here.filter(({ required }) => required).map(({ name }) => name),
  };
}

function* inOperation(call: string, kept: Operation, current: Operation): Generator<string> {
  for (const place of ['path', 'query', 'header']) {
    yield* inSchema(`${call} ${place}`, 'input', parametersOf(kept, place), parametersOf(current, place));
  }
  yield* inContent(`${call} body`, 'input', kept.requestBody?.content, current.requestBody?.content);
  if (!kept.requestBody && current.requestBody) {
    const schema = current.requestBody.content['application/json']?.schema;
    if (!schema || schema.required?.length) yield `${call} body became required`;
  }
  for (const [status, { content }] of Object.entries(kept.responses)) {
    const now = current.responses[status];
    yield* now ? inContent(`${call} reply`, 'output', content, now.content) : [`${call} status ${status} is gone`];
  }
}

/** What a program written against `kept` could trip over in `current`. Lengths, ranges and patterns are not compared. */
export function breakingChanges(kept: OpenApi, current: OpenApi) {
  const inCalls = Object.entries(kept.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([verb, operation]) => {
      const [call, now] = [`${verb.toUpperCase()} ${path}`, current.paths[path]?.[verb]];
      return now ? [...inOperation(call, operation, now)] : [`${call} is gone`];
    }),
  );
  const inShared = Object.entries(kept.components.responses).flatMap(([name, { content }]) =>
    inContent(name, 'output', content, current.components.responses[name]?.content),
  );
  return [...new Set([...inCalls, ...inShared])];
}
