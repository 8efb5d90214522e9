import { createHash } from 'node:crypto';
import {
  createParamDecorator,
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { lastValueFrom, of, type Observable } from 'rxjs';
import { Audit } from '#libs/audit';
import type { Pager } from '#libs/database';
import { parse, Problem } from '#libs/problems';
import { readUpload } from '../../http/bodies.js';
import { idempotencyKey, KeptReplies, type Try } from './kept-replies.js';
import { jsonPage, paging, wantsCsv, wholeCsv } from './listing.js';
import { Spec, type OperationSpec } from './operation.js';

/** No operation takes a larger file. Each applies its own limit as well. */
const LARGEST_UPLOAD_BYTES = 20 * 2 ** 20;

async function uploadDigest(request: FastifyRequest): Promise<string> {
  const file = await readUpload(request, LARGEST_UPLOAD_BYTES);
  return createHash('sha256').update(file).digest('hex');
}

const begun = new WeakMap<FastifyRequest, string>();

/** The id of what an earlier try of this request made, if any. */
export const Begun = createParamDecorator((_, context) => begun.get(context.switchToHttp().getRequest()));

/** Holds each operation to its contract: parses what comes in, and shapes what goes out. */
@Injectable()
export class ContractInterceptor implements NestInterceptor {
  constructor(
    private readonly reflector: Reflector,
    private readonly keptReplies: KeptReplies,
    private readonly audit: Audit,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const spec = this.reflector.get(Spec, context.getHandler());
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const answer = (): Promise<unknown> => this.answer(spec, request, () => lastValueFrom(next.handle()));

    const key = spec.verb === 'POST' && !spec.download ? idempotencyKey(request) : undefined;
    if (!key) return of(await answer());
    const asked = JSON.stringify([request.url, spec.upload ? await uploadDigest(request) : request.body]);
    const { status, location, body } = await this.keptReplies.once(key, asked, async (attempt) => {
      if (spec.halfDone) this.guardAgainstRepeat(spec, request, attempt);
      return { body: await answer(), status: reply.statusCode, location: reply.getHeader('location')?.toString() };
    });
    void reply.status(status);
    if (location) void reply.header('location', location);
    return of(body);
  }

  private guardAgainstRepeat({ halfDone }: OperationSpec, request: FastifyRequest, attempt: Try): void {
    const { changed } = attempt;
    if (changed === null) {
      if (request.actor)
        this.audit.attach(request.actor, (tx, { action, subject }) => attempt.note(tx, subject ?? action));
    } else if (halfDone === 'resume') begun.set(request, changed.slice(changed.indexOf(':') + 1));
    else throw new Problem(409, 'already-done', `This request was carried out, on ${changed}, but its reply was lost.`);
  }

  private async answer(spec: OperationSpec, request: FastifyRequest, handle: () => Promise<unknown>): Promise<unknown> {
    const page = spec.lists && parse(paging, request.query);
    if (spec.query) request.query = parse(spec.query, request.query);
    if (spec.body) {
      const { 'content-type': type, 'content-length': length } = request.headers;
      if (type && length !== '0' && !/^application\/json\b/i.test(type)) {
        throw new Problem(415, 'not-json', 'Send JSON, with the header "Content-Type: application/json".');
      }
      request.body = parse(spec.body, request.body === undefined ? {} : request.body);
    }

    const result = await handle();
    if (spec.lists && page) {
      const pager = result as Pager<unknown>;
      return wantsCsv(request) ? wholeCsv(pager, spec.lists) : jsonPage(pager, spec.lists, page);
    }
    return spec.download ? result : spec.returns?.parse(result);
  }
}
