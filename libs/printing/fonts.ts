import { createRequire } from 'node:module';
import { openSync, type Font } from 'fontkit';

const require = createRequire(import.meta.url);

/** DejaVu has Latin, Greek, Cyrillic, Arabic and Hebrew. Source Han Sans has Chinese, Japanese and Korean. */
const files = {
  plain: require.resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'),
  bold: require.resolve('dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf'),
  code: require.resolve('dejavu-fonts-ttf/ttf/DejaVuSansMono-Bold.ttf'),
  han: require.resolve('@librescore/fonts/SourceHanSansCN.min.woff2'),
  hangul: require.resolve('@librescore/fonts/SourceHanSansKR.min.woff2'),
};
export type FontName = keyof typeof files;
export type Face = 'plain' | 'bold' | 'code';

const opened = new Map<FontName, Font>();
/** Fitting a text measures the same pieces at every size. These last only as long as one PDF's process. */
const widths = new Map<string, number>();

function font(name: FontName): Font {
  let found = opened.get(name);
  if (!found) opened.set(name, (found = openSync(files[name]) as Font));
  return found;
}

export function fontFile(name: FontName): string {
  return files[name];
}

/** The first font that has every character. */
export function fontFor(characters: string, face: Face): FontName | undefined {
  return ([face, 'plain', 'han', 'hangul'] as const).find((name) =>
    Array.from(characters).every((character) => font(name).hasGlyphForCodePoint(character.codePointAt(0) ?? 0)),
  );
}

/** In ems. */
export function widthOf(text: string, name: FontName): number {
  const key = `${name} ${text}`;
  let width = widths.get(key);
  if (width === undefined) widths.set(key, (width = font(name).layout(text).advanceWidth / font(name).unitsPerEm));
  return width;
}
