import type { FastifyInstance } from 'fastify';
import { Unavailable } from '#libs/problems';

/** Requests under way. A guest who has already filled in the form gets more room than one who has just arrived. */
export const CAPACITY = { arriving: 1000, posting: 1500 };

const NEVER_SHED = ['/healthz', '/readyz', '/metrics'];
/** Made once: under overload even a stack trace is too dear. */
const busy = new Unavailable('Foyer is busy. Try again in a moment.');

/** Beyond capacity a quick refusal serves everyone better than a queue that grows. */
export function shedLoad(fastify: FastifyInstance): void {
  let underWay = 0;
  const finished = (): void => void underWay--;
  // After the body is read, so that a client which trickles its request holds no place.
  fastify.addHook('preHandler', (request, reply, done) => {
    const room = request.method === 'POST' ? CAPACITY.posting : CAPACITY.arriving;
    if (underWay >= room && !NEVER_SHED.includes(request.url)) return done(busy);
    if (!reply.raw.closed) {
      underWay++;
      reply.raw.once('close', finished);
    }
    done();
  });
}
