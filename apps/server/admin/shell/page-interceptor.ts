import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { map, of, type Observable } from 'rxjs';
import { AtOneSite } from './current-site.js';
import { Presenter } from './presenter.js';
import { redirect } from './replies.js';

@Injectable()
export class PageInterceptor implements NestInterceptor {
  constructor(
    private readonly presenter: Presenter,
    private readonly reflector: Reflector,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const visit = context.switchToHttp().getRequest<FastifyRequest>().visit!;
    // Nest would answer a POST with 201.
    void visit.reply.status(200);
    if (!visit.site && this.reflector.get(AtOneSite, context.getHandler())) {
      if (visit.sites.length !== 1) {
        const back = encodeURIComponent(visit.request.method === 'GET' ? visit.request.url : '/admin');
        return of(this.presenter.present(visit, redirect(`/admin/switch-site?one=on&next=${back}`)));
      }
      visit.site = visit.sites[0];
    }
    return next.handle().pipe(map((result) => this.presenter.present(visit, result)));
  }
}
