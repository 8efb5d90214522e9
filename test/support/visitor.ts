import { parse, type HTMLElement } from 'node-html-parser';

export type Fields = Record<string, string | string[]>;

/** One reply, read as a person would read it. */
export class WebPage {
  readonly dom: HTMLElement;

  constructor(
    private readonly visitor: Visitor,
    readonly url: string,
    readonly status: number,
    readonly headers: Headers,
    readonly bytes: Buffer,
  ) {
    this.dom = parse(this.html);
  }

  get html() {
    return this.bytes.toString();
  }

  get text() {
    return (this.dom.querySelector('body') ?? this.dom).structuredText.replace(/\s+/g, ' ');
  }

  get alert() {
    return this.dom.querySelector('[role=alert]')?.text.replace(/\s+/g, ' ').trim();
  }

  get location() {
    return this.headers.get('location');
  }

  /** Where a redirect leads, or this page if it is none. */
  async follow(): Promise<WebPage> {
    return this.location ? (await this.visitor.get(new URL(this.location, this.url).href)).follow() : this;
  }

  click(linkText: string) {
    const link = this.dom.querySelectorAll('a').find((each) => each.text.includes(linkText));
    if (!link) throw new Error(`No link says "${linkText}" in: ${this.text}`);
    return this.visitor.get(new URL(link.getAttribute('href')!, this.url).href);
  }

  /** Sends a form with what it already holds and the given fields. Name it by its button's text or by a selector inside it. */
  submit(which: string, fields: Fields = {}) {
    const button = this.dom.querySelectorAll('button').find((each) => each.text.includes(which));
    const form = (button ?? this.dom.querySelector(which))?.closest('form');
    if (!form) throw new Error(`No form has "${which}" in (${this.status}): ${this.text}`);
    const held: Record<string, string[]> = {};
    for (const control of [...form.querySelectorAll('input, select, textarea'), ...(button ? [button] : [])]) {
      const [name, value] = [control.getAttribute('name'), valueOf(control)];
      if (name && value !== undefined) (held[name] ??= []).push(value);
    }
    const action = new URL(button?.getAttribute('formaction') ?? form.getAttribute('action') ?? '', this.url);
    if (form.getAttribute('method')?.toLowerCase() === 'post')
      return this.visitor.post(action.href, { ...held, ...fields });
    action.search = encode({ ...held, ...fields }).toString();
    return this.visitor.get(action.href);
  }
}

function valueOf(control: HTMLElement) {
  if (control.hasAttribute('disabled')) return undefined;
  if (control.tagName === 'TEXTAREA') return control.text;
  if (control.tagName === 'SELECT') {
    const option = control.querySelector('option[selected]') ?? control.querySelector('option');
    return option?.getAttribute('value') ?? option?.text;
  }
  if (!['checkbox', 'radio'].includes(control.getAttribute('type') ?? '')) return control.getAttribute('value') ?? '';
  return control.hasAttribute('checked') ? (control.getAttribute('value') ?? 'on') : undefined;
}

function encode(fields: Fields) {
  return new URLSearchParams(
    Object.entries(fields).flatMap(([name, values]) => [values].flat().map((value): [string, string] => [name, value])),
  );
}

/** A browser without script, which follows no redirect by itself and never leaves loopback. */
export class Visitor {
  readonly headers: Record<string, string> = {};
  readonly cookies = new Map<string, string>();

  constructor(
    private readonly origin: string,
    private readonly options = { keepsCookies: false },
  ) {}

  get(path: string) {
    return this.send(path, { method: 'GET' });
  }

  post(path: string, fields: Fields | FormData) {
    return this.send(path, { method: 'POST', body: fields instanceof FormData ? fields : encode(fields) });
  }

  private async send(path: string, request: RequestInit) {
    const url = new URL(path, this.origin);
    if (!['127.0.0.1', 'localhost'].includes(url.hostname))
      throw new Error(`Tests stay on loopback, and ${url.host} is not.`);
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const response = await fetch(url, {
      ...request,
      redirect: 'manual',
      headers: { ...this.headers, ...(cookie && { cookie }) },
    });
    for (const line of this.options.keepsCookies ? response.headers.getSetCookie() : []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)!;
      if (value) this.cookies.set(name!, value);
      else this.cookies.delete(name!);
    }
    return new WebPage(this, url.href, response.status, response.headers, Buffer.from(await response.arrayBuffer()));
  }
}
