import { isUtf8 } from 'node:buffer';
import { parse as parseQuery } from 'node:querystring';
import multipart from '@fastify/multipart';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Malformed, TooLarge } from '#libs/problems';

const FORM_BYTES = 512 * 1024;
const JSON_BYTES = 1024 * 1024;
const NUL_OR_LONE_SURROGATE = /[\0\p{Cs}]/u;

/** Refuses URL-encoded text that would decode to a NUL, which PostgreSQL cannot store, or to something other than UTF-8. */
export function refuseBrokenText(encoded: string): void {
  if (encoded.includes('%00') || encoded.includes('\0')) throw new Malformed('The request holds a NUL character.');
  if (!encoded.includes('%')) return;
  try {
    decodeURIComponent(encoded);
  } catch {
    throw new Malformed('The request holds a percent-encoding that is not valid UTF-8.');
  }
}

function utf8(body: Buffer): string {
  if (!isUtf8(body)) throw new Malformed('The body is not valid UTF-8.');
  return body.toString().replace(/^\uFEFF/, '');
}

function parseForm(body: Buffer): unknown {
  const text = utf8(body);
  refuseBrokenText(text);
  return parseQuery(text, '&', '=', { maxKeys: 0 });
}

function parseJson(body: Buffer): unknown {
  if (body.length === 0) return undefined;
  try {
    return JSON.parse(utf8(body), (key, value: unknown) => {
      if (key === '__proto__') throw new Malformed('The body has a field named __proto__.');
      if (NUL_OR_LONE_SURROGATE.test(key) || (typeof value === 'string' && NUL_OR_LONE_SURROGATE.test(value))) {
        throw new Malformed('The body holds a NUL character or half a surrogate pair.');
      }
      return value;
    });
  } catch (error) {
    throw error instanceof Malformed ? error : new Malformed('The body is not valid JSON.');
  }
}

/** A webhook's signature covers the bytes as sent, so requests under this path keep their JSON body as a Buffer. */
const SIGNED_BODIES = '/hooks/';

/** Forms and JSON are parsed up front. Anything else stays unread until a handler, by then authorised, asks for it. */
export async function readBodies(fastify: FastifyInstance): Promise<void> {
  const parseAs = (
    type: string,
    bodyLimit: number,
    parse: (body: Buffer, request: FastifyRequest) => unknown,
  ): void => {
    fastify.addContentTypeParser<Buffer>(type, { parseAs: 'buffer', bodyLimit }, (request, body, done) => {
      let parsed: unknown;
      try {
        parsed = parse(body, request);
      } catch (error) {
        return done(error as Error);
      }
      done(null, parsed);
    });
  };
  fastify.removeAllContentTypeParsers();
  parseAs('application/x-www-form-urlencoded', FORM_BYTES, parseForm);
  parseAs('application/json', JSON_BYTES, (body, { url }) => (url.startsWith(SIGNED_BODIES) ? body : parseJson(body)));
  fastify.addContentTypeParser('*', (_request, _body, done) => done(null));
  await fastify.register(multipart);
}

/** A file sent as the whole body of a request. It can be asked for more than once. */
export async function readUpload(request: FastifyRequest, maxBytes: number): Promise<Buffer> {
  const tooLarge = new TooLarge(`The file is larger than ${Math.round(maxBytes / 2 ** 20)} MB.`);
  if (Buffer.isBuffer(request.body)) {
    if (request.body.length > maxBytes) throw tooLarge;
    return request.body;
  }
  if (request.body !== undefined)
    throw new Malformed('Send the file itself as the body, with its own Content-Type, such as text/csv.');
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > maxBytes) throw tooLarge;
    chunks.push(chunk);
  }
  return (request.body = Buffer.concat(chunks));
}
