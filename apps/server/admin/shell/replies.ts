import type { StreamableFile } from '@nestjs/common';
import type { FieldErrors } from '#libs/problems';

export interface PageData {
  title: string;
  /** What the page's fields hold before anything is typed, by their names. */
  values?: object;
  [name: string]: unknown;
}

export interface PageOptions {
  status?: number;
  /** `door` is the lone card of the sign-in pages. With `none`, the template is the whole document. */
  layout?: 'shell' | 'door' | 'none';
  /** The browser loads the page again after this many seconds. */
  refresh?: number;
  /** Directives that replace their namesakes in the content security policy. */
  policy?: Record<string, string>;
}

/** A form that was sent and turned down. */
export interface Refusal {
  posted: Record<string, unknown>;
  errors: FieldErrors;
}

export class AdminPage {
  constructor(
    readonly view: string,
    readonly data: PageData,
    readonly options: PageOptions,
    readonly refusal?: Refusal,
  ) {}
}

export class Redirect {
  constructor(
    readonly location: string,
    readonly notice?: Notice,
  ) {}
}

export interface Notice {
  text: string;
  tone: 'good' | 'warn' | 'bad';
}

export type Reply = AdminPage | Redirect | StreamableFile;

export function page(view: string, data: PageData, options: PageOptions = {}): AdminPage {
  return new AdminPage(view, data, options);
}

/** The path if it is one of the admin pages, and otherwise the first of them. */
export function adminPath(path: string | undefined): string {
  const base = 'http://foyer.invalid';
  const url = path && URL.canParse(path, base) ? new URL(path, base) : undefined;
  return url?.origin === base && /^\/admin(\/|$)/.test(url.pathname) ? url.href.slice(base.length) : '/admin';
}

/** Leads only to an admin page, so the path may come from a request. That page shows the notice, once. */
export function redirect(path: string, notice?: string, tone: Notice['tone'] = 'good'): Redirect {
  return new Redirect(adminPath(path), notice ? { text: notice, tone } : undefined);
}
