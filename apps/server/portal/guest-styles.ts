import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { paletteOf, picturePath, type Look } from '#libs/brands';
import { packageFile } from '#libs/runtime';

const LOOKS_KEPT = 2000;

function read(file: string): string {
  return readFileSync(packageFile('views', 'portal', 'styles', file), 'utf8')
    .replace(/\/\*[^]*?\*\//g, '')
    .replace(/\s*([{};,>])\s*/g, '$1')
    .replace(/:\s+/g, ':');
}

export interface Style {
  css: string;
  /** For the content security policy, which allows this style sheet and no other. */
  hash: string;
}

/** Styles stand inside the page, so that it is one request. The login form gets base.css alone; other pages get every file. */
export class GuestStyles {
  private readonly base = read('base.css');
  private readonly rest = readdirSync(packageFile('views', 'portal', 'styles'))
    .filter((file) => file !== 'base.css')
    .map(read)
    .join('');
  private readonly kept = new Map<string, Style>();

  of({ colour, backgroundId }: Look, lean: boolean): Style {
    const key = `${colour} ${backgroundId} ${lean}`;
    let style = this.kept.get(key);
    if (!style) {
      const { brand, onLight, onDark } = paletteOf(colour);
      const picture = backgroundId ? `;--picture:url(${picturePath(encodeURIComponent(backgroundId))})` : '';
      const css = `:root{--brand:${brand};--on-light:${onLight};--on-dark:${onDark}${picture}}${this.base}${lean ? '' : this.rest}`;
      if (this.kept.size >= LOOKS_KEPT) this.kept.clear();
      this.kept.set(key, (style = { css, hash: createHash('sha256').update(css).digest('base64') }));
    }
    return style;
  }
}
