import { execFile } from 'node:child_process';
import jsQR from 'jsqr';
import sharp from 'sharp';

function poppler(program: string, args: string[], pdf: Buffer) {
  return new Promise<Buffer>((resolve, reject) => {
    execFile(program, args, { encoding: 'buffer', maxBuffer: 1 << 28 }, (error, output, complaints) =>
      error || complaints.length > 0 ? reject(error ?? new Error(String(complaints))) : resolve(output),
    ).stdin!.end(pdf);
  });
}

export const DOTS_PER_MM = 8;

/** The first page as a PNG, at the resolution of a receipt printer. */
export function renderPdf(pdf: Buffer) {
  return poppler('pdftoppm', ['-png', '-singlefile', '-r', String(DOTS_PER_MM * 25.4), '-'], pdf);
}

/** Each page's size and words, in points. */
export async function readPdf(pdf: Buffer) {
  const pages = String(await poppler('pdftotext', ['-bbox', '-', '-'], pdf)).split('<page ');
  return pages.slice(1).map((page) => {
    const [width, height] = /width="(.+?)" height="(.+?)"/.exec(page)!.slice(1).map(Number) as [number, number];
    const words = [...page.matchAll(/xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)</g)].map((match) => ({
      left: Number(match[1]),
      top: Number(match[2]),
      right: Number(match[3]),
      bottom: Number(match[4]),
      text: match[5]!,
    }));
    return { width, height, words, text: words.map(({ text }) => text).join(' ') };
  });
}

/** What a phone reads from a picture that shows one QR code. */
export async function scanQr(picture: Buffer) {
  const { data, info } = await sharp(picture).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return jsQR.default(new Uint8ClampedArray(data), info.width, info.height)?.data;
}
