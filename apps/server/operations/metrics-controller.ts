import { Controller, Get, Header, UseGuards } from '@nestjs/common';
import { prometheusContentType } from 'prom-client';
import { Actor } from '#libs/authority';
import { KeyGuard } from '../api/rest/key-guard.js';
import { sendProblem } from '../api/rest/rest-controller.js';
import { Acting, Needs } from '../http/needs.js';
import { ProblemPages } from '../http/problem-filter.js';
import { Metrics } from './metrics.js';

@Controller('metrics')
@UseGuards(KeyGuard)
export class MetricsController {
  constructor(
    private readonly metrics: Metrics,
    problems: ProblemPages,
  ) {
    for (const path of ['/metrics', '/healthz', '/readyz']) problems.under(path, sendProblem);
  }

  @Get()
  @Needs('reports.view')
  @Header('content-type', prometheusContentType)
  scrape(@Acting() actor: Actor): Promise<string> {
    actor.requireAt('reports.view', null);
    return this.metrics.scrape();
  }
}
