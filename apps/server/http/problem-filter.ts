import { Catch, HttpException, Injectable, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isOutage } from '#libs/database';
import { NotFound, Problem, TooLarge, Unavailable } from '#libs/problems';
import { Log } from '#libs/runtime';

export type ShowProblem = (problem: Problem, request: FastifyRequest, reply: FastifyReply) => unknown;

/** Guests, staff and programs each get problems in their own form, chosen by the start of the path. */
@Injectable()
export class ProblemPages {
  private readonly pages: { prefix: string; show: ShowProblem }[] = [];

  under(prefix: string, show: ShowProblem): void {
    this.pages.push({ prefix, show });
    this.pages.sort((a, b) => b.prefix.length - a.prefix.length);
  }

  for(url: string): ShowProblem | undefined {
    return this.pages.find(({ prefix }) => url.startsWith(prefix))?.show;
  }
}

function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (isOutage(error))
    return new Unavailable('The database is out of reach or full. Try again shortly.', { cause: error });
  if (error instanceof HttpException && error.getStatus() < 500) {
    if (error.getStatus() === 404) return new NotFound('page');
    if (error.getStatus() === 413) return new TooLarge('The request is too large.');
    return new Problem(error.getStatus(), 'malformed', error.message);
  }
  return new Problem(500, 'fault', 'Something went wrong in Foyer. Its log has the cause, under this request id.', {
    cause: error,
  });
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(
    private readonly pages: ProblemPages,
    private readonly log: Log,
  ) {}

  async catch(error: unknown, host: ArgumentsHost): Promise<void> {
    const request = host.switchToHttp().getRequest<FastifyRequest>();
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const problem = asProblem(error);
    if (problem.status >= 500 && problem.cause)
      this.log.error(problem.message, { requestId: request.id, error: problem.cause });
    if (reply.sent) return;

    void reply.status(problem.status).removeHeader('content-disposition');
    if (problem.status === 503) void reply.header('retry-after', '5');
    try {
      await this.pages.for(request.url)?.(problem, request, reply);
    } catch (failure) {
      this.log.error('cannot show a problem', { requestId: request.id, error: failure });
    }
    if (!reply.sent) void reply.type('text/plain; charset=utf-8').send(problem.message);
  }
}
