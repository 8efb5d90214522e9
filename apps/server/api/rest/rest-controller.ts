import { STATUS_CODES } from 'node:http';
import { Controller, Get } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Invalid, type Problem } from '#libs/problems';
import { Needs } from '../../http/needs.js';
import { ProblemPages } from '../../http/problem-filter.js';
import { openApiDocument } from './openapi.js';
import { operations } from './operation.js';

export function sendProblem(problem: Problem, request: FastifyRequest, reply: FastifyReply): void {
  const { status, code, message } = problem;
  const errors =
    problem instanceof Invalid
      ? Object.entries(problem.fields).map(([field, detail]) => ({ field, detail }))
      : undefined;
  if (status === 401) void reply.header('www-authenticate', 'Bearer');
  void reply.type('application/problem+json').send({
    type: 'about:blank',
    title: STATUS_CODES[status],
    status,
    detail: message,
    code,
    requestId: request.id,
    errors,
  });
}

@Controller('api/v1')
export class RestController {
  private document?: object;

  constructor(problems: ProblemPages) {
    problems.under('/api/', sendProblem);
  }

  @Get('openapi.json')
  @Needs('public')
  openApi(): object {
    return (this.document ??= openApiDocument(operations));
  }
}
