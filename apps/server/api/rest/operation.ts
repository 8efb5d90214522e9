import { applyDecorators, Delete, Get, HttpCode, Patch, Post, Put } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { z } from 'zod';
import type { Permission } from '#libs/authority';
import { Needs } from '../../http/needs.js';

const verbs = { GET: Get, POST: Post, PUT: Put, PATCH: Patch, DELETE: Delete };
type Verb = keyof typeof verbs;

export interface Contract {
  needs: Permission;
  summary: string;
  /** The handler's `@Body()` arrives parsed by this. */
  body?: z.ZodType;
  /** The media types of a file sent as the body, which the handler reads with `readUpload`. */
  upload?: string[];
  /** The handler's `@Query()` arrives parsed by this. */
  query?: z.ZodObject;
  /** The result passes through this, so only the fields that it names leave the server. */
  returns?: z.ZodType;
  /** The handler returns a `Pager`, and each item passes through this. Paging and CSV come with it. */
  lists?: z.ZodObject;
  /** The media type of the `StreamableFile` that the handler returns. */
  download?: string;
  /**
   * For a POST that would do its work again: what becomes of a retry under the same Idempotency-Key when the first try
   * made its change and broke off before the reply was kept. To `resume`, the handler takes `@Begun()`.
   */
  halfDone?: 'refuse' | 'resume';
  /** By default 201 for a POST to a collection, 204 with no result, and otherwise 200. */
  status?: number;
}

export interface OperationSpec extends Contract {
  verb: Verb;
  path: string;
  status: number;
}

/** Every operation that has been declared, for the OpenAPI document. */
export const operations: OperationSpec[] = [];

export const Spec = Reflector.createDecorator<OperationSpec>();

/** Declares a REST call: its route, its permission, and the shapes from which validation and OpenAPI both come. */
export function Operation(route: `${Verb} /${string}`, contract: Contract): MethodDecorator {
  const [verb, path] = route.split(' ') as [Verb, string];
  const hasResult = contract.returns ?? contract.lists ?? contract.download;
  const status = contract.status ?? (!hasResult ? 204 : verb === 'POST' && /^\/[^/]+$/.test(path) ? 201 : 200);
  const spec = { ...contract, verb, path, status };
  operations.push(spec);
  return applyDecorators(verbs[verb](path), HttpCode(status), Needs(contract.needs), Spec(spec));
}
