import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import Handlebars from 'handlebars';

export interface Page {
  view: 'console' | 'internet' | 'own-login' | 'notice';
  title: string;
  status?: number;
  data?: object;
}

export type Outcome = Page | { redirect: string };

const templates = new Map<string, Handlebars.TemplateDelegate>();
let style: string | undefined;

export function render({ view, title, data }: Page, hotel: string): string {
  const body = template(view)({ title, hotel, ...data });
  return template('layout')({ title, hotel, body, style: (style ??= readView('simulator.css')) });
}

export function notice(status: number, title: string, text: string, detail?: string): Page {
  return { view: 'notice', status, title, data: { text, detail } };
}

/** A simulated guest has no real internet, so an address off this machine is shown and not followed. */
export function redirectOnLoopback(address: string): Outcome {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url && /^https?:$/.test(url.protocol) && /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/.test(url.hostname)) {
    return { redirect: url.href };
  }
  const text = 'The simulator leads a browser only to this machine. A real gateway would now send the device to:';
  return notice(200, 'The journey stops here', text, address);
}

function template(name: string): Handlebars.TemplateDelegate {
  const compiled = templates.get(name) ?? Handlebars.compile(readView(`${name}.hbs`));
  templates.set(name, compiled);
  return compiled;
}

function readView(file: string): string {
  const root = dirname(createRequire(import.meta.url).resolve('foyer/package.json'));
  return readFileSync(join(root, 'views', 'simulator', file), 'utf8');
}
