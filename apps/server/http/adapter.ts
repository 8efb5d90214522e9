import { randomUUID } from 'node:crypto';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Malformed } from '#libs/problems';
import { SECOND, type Log, type Settings } from '#libs/runtime';
import { readBodies, refuseBrokenText } from './bodies.js';
import { followCertificate, readCertificate } from './certificate.js';
import { shedLoad } from './load-shedding.js';

function logRequests(fastify: FastifyInstance, log: Log): void {
  fastify.addHook('onResponse', (request, reply, done) => {
    // The route's pattern stands for the URL, which may hold a SID, a code or a signed link.
    log.info('request', {
      requestId: request.id,
      method: request.method,
      route: request.routeOptions.url,
      site: (request.params as { site?: string } | null)?.site,
      status: reply.statusCode,
      ms: Math.round(reply.elapsedTime),
    });
    done();
  });
}

function setUsualHeaders(request: FastifyRequest, reply: FastifyReply): void {
  void reply.headers({ 'x-request-id': request.id, 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' });
}

/** The router turns such a path down before any hook runs, and would answer even a guest with JSON of its own. */
function refuseUnreadablePath(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  setUsualHeaders(request, reply);
  const problem = new Malformed('The path is too long, or holds a percent-encoding that is not valid UTF-8.');
  request.server.errorHandler(error.statusCode === 500 ? error : problem, request, reply);
}

export async function createAdapter(settings: Settings, log: Log): Promise<FastifyAdapter> {
  const { trustProxy } = settings.values;
  const certificate = readCertificate(settings);
  const adapter = new FastifyAdapter({
    skipMiddie: true,
    ...(certificate && { https: certificate }),
    trustProxy: typeof trustProxy === 'number' ? (_address: string, hop: number) => hop < trustProxy : trustProxy,
    genReqId: () => randomUUID(),
    requestTimeout: 120 * SECOND,
    // While stopping, a request on a connection that is already open is served, and the connection then closed.
    return503OnClosing: false,
    frameworkErrors: refuseUnreadablePath,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 1000 },
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  fastify.addHook('onRequest', (request, reply, done) => {
    setUsualHeaders(request, reply);
    refuseBrokenText(request.url);
    done();
  });
  shedLoad(fastify);
  followCertificate(fastify, settings, log);
  logRequests(fastify, log);
  await readBodies(fastify);
  return adapter;
}

/** Stops listening, and lets the requests under way finish. A long download is cut off in the end. */
export async function drain(fastify: FastifyInstance): Promise<void> {
  // Node closes only the connections that are idle when it is asked, and would wait out the keep-alive of the rest.
  const idle = setInterval(() => fastify.server.closeIdleConnections(), 50);
  const overdue = setTimeout(() => fastify.server.closeAllConnections(), 15 * SECOND);
  await fastify.close();
  clearInterval(idle);
  clearTimeout(overdue);
}
