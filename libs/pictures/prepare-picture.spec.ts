import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MAX_PICTURE_BYTES, preparePicture, UnusablePicture } from './index.js';

const plain = (width: number, height: number, background = '#c00') =>
  sharp({ create: { width, height, channels: 4, background } });
const svg = (content: string, size = 'viewBox="0 0 20 10"') =>
  Buffer.from(`<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" ${size}>${content}</svg>`);
const firstPixel = async (bytes: Buffer) => [...(await sharp(bytes).ensureAlpha().raw().toBuffer()).subarray(0, 4)];

describe('a logo', () => {
  it.each(['png', 'jpeg', 'webp', 'gif'] as const)('sent as %s becomes a PNG that fits the page', async (format) => {
    const logo = await preparePicture(await plain(2000, 500).toFormat(format).toBuffer(), 'logo');
    expect(logo).toMatchObject({ contentType: 'image/png', width: 640, height: 160 });
    expect(await sharp(logo.bytes).metadata()).toMatchObject({ format: 'png', width: 640, height: 160 });
  });

  it('keeps its transparency and its small size, but nothing hidden behind its pixels', async () => {
    const upload = Buffer.concat([await plain(40, 20, '#0000').png().toBuffer(), Buffer.from('<script>')]);
    const logo = await preparePicture(upload, 'logo');
    expect([logo.width, (await firstPixel(logo.bytes))[3], logo.bytes.includes('<script>')]).toEqual([40, 0, false]);
  });

  it('is drawn sharp at full size from a small SVG', async () => {
    const logo = await preparePicture(svg('<rect width="20" height="10" fill="#00f"/>'), 'logo');
    expect(logo).toMatchObject({ contentType: 'image/png', width: 640, height: 320 });
    expect(await firstPixel(logo.bytes)).toEqual([0, 0, 255, 255]);
  });

  it('never shows a file that its SVG points to, however the reference is spelt', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'foyer-pictures-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    await plain(20, 10).toFile(join(folder, 'red.png'));
    const reference = `width="20" height="10" href="file://${folder}/red.png"`;

    await expect(preparePicture(svg(`<image ${reference}/>`), 'logo')).rejects.toThrow('needs other files');
    const logo = await preparePicture(svg(`<image id=">" ${reference}/>`), 'logo');
    expect(await firstPixel(logo.bytes)).toEqual([0, 0, 0, 0]);
  });
});

describe('a background', () => {
  it('is turned upright and loses its metadata', async () => {
    const photo = plain(3000, 1500)
      .withMetadata({ orientation: 6 })
      .withExifMerge({ IFD0: { Artist: 'Sample' } });
    const background = await preparePicture(await photo.jpeg().toBuffer(), 'background');
    expect(background).toMatchObject({ contentType: 'image/webp', width: 800, height: 1600 });
    const { format, exif, icc } = await sharp(background.bytes).metadata();
    expect([format, exif, icc]).toEqual(['webp', undefined, undefined]);
  });

  it('is made smaller still when it is full of detail', async () => {
    const noise = { type: 'gaussian', mean: 128, sigma: 40 } as const;
    const photo = sharp({ create: { width: 1600, height: 800, channels: 3, background: '#000', noise } });
    const background = await preparePicture(await photo.jpeg().toBuffer(), 'background');
    expect(background.width).toBeLessThan(1600);
    expect(background.bytes.length).toBeLessThan(150_000);
  });
});

describe('an unusable upload', () => {
  it.each([
    ['is empty', async () => Buffer.alloc(0)],
    ['larger than 10 MB', async () => Buffer.alloc(MAX_PICTURE_BYTES + 1)],
    ['not a PNG, JPEG, WebP, GIF or SVG', () => plain(9, 9).tiff().toBuffer()],
    ['HEIC and AVIF', async () => Buffer.from('\0\0\0\x18ftypheic')],
    ['damaged or incomplete', async () => (await plain(900, 900).png().toBuffer()).subarray(0, 500)],
    ['9000 × 9000 pixels', async () => svg('', 'width="9000" height="9000"')],
  ])('is refused with: %s', async (cause, upload) => {
    const outcome = preparePicture(await upload(), 'logo');
    await expect(outcome).rejects.toThrow(UnusablePicture);
    await expect(outcome).rejects.toThrow(cause);
  });
});
