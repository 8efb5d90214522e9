import { Injectable } from '@nestjs/common';
import type { Refusal, Visit } from '#libs/access';
import type { MethodName } from '#libs/sites';
import type { GuestCall } from './guest-call.js';
import type { HeldTicket } from './tickets.js';

export interface Link {
  href: string;
  label: string;
  /** On the login page, puts the link under that method's form. */
  method?: MethodName;
}

/** A partial, shown under a refusal's words with `data` as its context. */
export interface Remedy {
  partial: string;
  data: object;
}

type Source<Context, Result> = (call: GuestCall, context: Context) => Promise<Result> | Result;

/** How other subjects appear on the login and status pages. Sources run for each page, so they should read only caches. */
@Injectable()
export class PortalLinks {
  readonly onForm: Source<Visit, Link[]>[] = [];
  readonly onStatus: Source<HeldTicket, Link[]>[] = [];
  readonly remedies: Source<{ visit: Visit; refusal: Refusal }, Remedy | undefined>[] = [];
}

export async function gather<Context, Result>(
  sources: Source<Context, Result>[],
  call: GuestCall,
  context: Context,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const source of sources) results.push(await source(call, context));
  return results;
}
