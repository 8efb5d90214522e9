import { MAX_PICTURE_BYTES, UnusablePicture } from './picture.js';

const MAX_SVG_BYTES = 2 ** 20;
const RASTER_SIGNATURE = /^(?:ffd8ff|89504e47|47494638|52494646.{8}57454250)/;
const SVG_REFERENCE =
  /<(?:\w+:)?(?:image|use|feImage|include)\b[^<>]*?href\s*=\s*["'](?!#|data:)|<!ENTITY[^<>]*\b(?:SYSTEM|PUBLIC)\b/;

/** Judges by content, before any decoder sees the file: libvips can open many more formats than a brand needs. */
export function checkUpload(bytes: Buffer): void {
  if (bytes.length === 0) throw new UnusablePicture('The file is empty.');
  if (bytes.length > MAX_PICTURE_BYTES) {
    throw new UnusablePicture(`The picture is larger than ${MAX_PICTURE_BYTES / 2 ** 20} MB. Save a smaller copy.`);
  }
  if (RASTER_SIGNATURE.test(bytes.toString('hex', 0, 12))) return;
  if (/^ftyp(?:hei|mif|avi)/.test(bytes.toString('latin1', 4, 12))) {
    throw new UnusablePicture('HEIC and AVIF pictures cannot be read. Save the picture as JPEG or PNG.');
  }

  const start = bytes.toString('utf8', 0, 4096);
  if (!/^\s*</.test(start) || !/<svg[\s>]/.test(start)) {
    throw new UnusablePicture('The file is not a PNG, JPEG, WebP, GIF or SVG picture.');
  }
  if (bytes.length > MAX_SVG_BYTES) throw new UnusablePicture('The SVG is larger than 1 MB. Export it as PNG.');
  // The renderer loads nothing for an SVG that comes from memory. This only spares the sender a logo with a hole in it.
  if (SVG_REFERENCE.test(bytes.toString())) {
    throw new UnusablePicture('The SVG needs other files, which are never loaded. Embed them, or export it as PNG.');
  }
}
