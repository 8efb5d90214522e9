import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { PageRequest } from '#libs/database';
import { Invalid, parse, Problem } from '#libs/problems';
import { AdminPage, type Reply } from './replies.js';

type Fields = Record<string, unknown>;

const PAGE_SIZE = 50;
const MAX_DEPTH = 6;
/** What the person can mend, or send again shortly. Anything else gets a page of its own. */
const SHOWN_IN_THE_FORM = [409, 413, 422, 429, 502, 503];

const isBlank = (value: unknown): boolean => typeof value === 'string' && value.trim() === '';

/** Nests dotted names (`gateway.url`), and leaves out blank fields and the shell's own, which start with `_`. */
function nested(fields: Fields): Fields {
  const groups = new Set<unknown>();
  const root: Fields = {};
  for (const [name, value] of Object.entries(fields)) {
    const path = name.split('.');
    if (path.length > MAX_DEPTH || path.some((step) => step.startsWith('_'))) continue;
    const last = path.pop()!;
    let group = root;
    for (const step of path) {
      if (!groups.has(group[step])) groups.add((group[step] = {}));
      group = group[step] as Fields;
    }
    if (!isBlank(value)) group[last] = Array.isArray(value) ? value.filter((each) => !isBlank(each)) : value;
  }
  return root;
}

/** A form as it was sent. */
export class Form {
  constructor(readonly fields: Fields) {}

  /** For a form with nothing to mend: wrong input gets the error page. */
  read<S extends z.ZodType>(schema: S): z.output<S> {
    return parse(schema, nested(this.fields));
  }

  /** Acts on the input. If the schema or a service turns it down, shows `again` with the reasons and what was typed. */
  async submit<S extends z.ZodType>(
    schema: S,
    act: (input: z.output<S>) => Reply | Promise<Reply>,
    again: () => Reply | Promise<Reply>,
  ): Promise<Reply> {
    try {
      return await act(this.read(schema));
    } catch (error) {
      if (!(error instanceof Problem && SHOWN_IN_THE_FORM.includes(error.status))) throw error;
      const shown = await again();
      if (!(shown instanceof AdminPage)) throw error;
      const errors = error instanceof Invalid ? error.fields : { '': error.message };
      const status = error.status === 409 ? 422 : error.status;
      return new AdminPage(shown.view, shown.data, { ...shown.options, status }, { posted: this.fields, errors });
    }
  }
}

const requestOf = (context: ExecutionContext): FastifyRequest => context.switchToHttp().getRequest();
const queryOf = (context: ExecutionContext): Form => new Form(requestOf(context).query as Fields);

export const Posted = createParamDecorator((_, context) => new Form(requestOf(context).body as Fields));

/** The query string, read as a form is. */
export const Filter = (schema: z.ZodType): ParameterDecorator =>
  createParamDecorator((_, context) => queryOf(context).read(schema))();

const paging = z.object({ cursor: z.string().max(500).optional() });

/** The `PageRequest` behind the pager's links. */
export const Paging = createParamDecorator((limit: number | undefined, context): PageRequest => ({
  ...queryOf(context).read(paging),
  limit: limit ?? PAGE_SIZE,
}));
