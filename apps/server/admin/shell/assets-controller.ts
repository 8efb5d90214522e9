import { Controller, Get, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { found } from '#libs/problems';
import { Needs } from '../../http/needs.js';
import { Assets } from './assets.js';

type AssetRequest = FastifyRequest<{ Params: { '*': string }; Querystring: { v?: string } }>;

@Controller('admin/assets')
export class AssetsController {
  constructor(private readonly assets: Assets) {}

  @Get('*')
  @Needs('public')
  send(@Req() { params, query, headers }: AssetRequest, @Res() reply: FastifyReply): void {
    const { type, hash, plain, gzipped } = found(this.assets.find(params['*']), 'file');
    const takesGzip = /\bgzip\b/.test(String(headers['accept-encoding']));
    // During an upgrade a page from one node may ask another for a version that it does not have.
    if (query.v === hash) void reply.header('cache-control', 'public, max-age=31536000, immutable');
    if (takesGzip) void reply.header('content-encoding', 'gzip');
    void reply
      .header('vary', 'accept-encoding')
      .type(type)
      .send(takesGzip ? gzipped : plain);
  }
}
