const KEPT = 1000;
/** Reads the same in a URL, in JSON and in HTML, and is too long to turn up in a page by chance. */
const INERT = /^[\w.-]{32,}$/;

/** Text cut at each of the values, with the value's index standing in the cut. */
type Stencil = (Buffer | number)[];

function cut(text: string, values: string[], index = 0): Stencil {
  const value = values[index];
  if (value === undefined) return [Buffer.from(text)];
  return text.split(value).flatMap((part, place) => [...(place > 0 ? [index] : []), ...cut(part, values, index + 1)]);
}

/**
 * Every guest at a site gets the same form but for a SID and a signature. So a page is rendered once, and these values
 * are filled into a copy. The key is all that the page was made from, so a change of any kind gives a new one.
 */
export class Stencils {
  private readonly kept = new Map<string, Stencil>();

  fill(madeFrom: unknown, values: string[], render: () => string): Buffer {
    if (values.length === 0 || !values.every((value) => INERT.test(value))) return Buffer.from(render());
    const key = values.reduce((text, value, index) => text.replaceAll(value, `\0${index}`), JSON.stringify(madeFrom));
    let stencil = this.kept.get(key);
    if (!stencil) {
      if (this.kept.size >= KEPT) this.kept.delete(this.kept.keys().next().value ?? '');
      this.kept.set(key, (stencil = cut(render(), values)));
    }
    const filled = values.map((value) => Buffer.from(value));
    return Buffer.concat(stencil.map((part) => (typeof part === 'number' ? filled[part]! : part)));
  }
}
