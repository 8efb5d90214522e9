import PQueue from 'p-queue';
import type { Metadata, Sharp } from 'sharp';
import { checkUpload } from './check-upload.js';
import { UnusablePicture, type Picture, type PictureUse } from './picture.js';

interface Rendition {
  width: number;
  height: number;
  encode: (picture: Sharp) => Sharp;
}

interface Output {
  contentType: Picture['contentType'];
  /** Guests download pictures on a weak signal, so past this size the `smaller` renditions are tried in turn. */
  aimBytes: number;
  best: Rendition;
  smaller: Rendition[];
}

const OUTPUTS: Record<PictureUse, Output> = {
  logo: {
    contentType: 'image/png',
    aimBytes: 40_000,
    best: { width: 640, height: 320, encode: (picture) => picture.png({ compressionLevel: 9 }) },
    smaller: [{ width: 640, height: 320, encode: (picture) => picture.png({ palette: true, effort: 4 }) }],
  },
  background: {
    contentType: 'image/webp',
    aimBytes: 150_000,
    best: { width: 1600, height: 1600, encode: (picture) => picture.webp({ quality: 70 }) },
    smaller: [
      { width: 1280, height: 1280, encode: (picture) => picture.webp({ quality: 50 }) },
      { width: 800, height: 800, encode: (picture) => picture.webp({ quality: 40 }) },
    ],
  },
};

const MAX_WAITING = 8;
const TIMEOUT_SECONDS = 20;
// One at a time: decoding takes memory, and threads that guests' password checks share.
const queue = new PQueue({ concurrency: 1 });

/** Turns an upload into new pixels: upright, scaled down, in sRGB, with no metadata and nothing else of the original. */
export async function preparePicture(bytes: Buffer, use: PictureUse): Promise<Picture> {
  checkUpload(bytes);
  if (queue.size >= MAX_WAITING) throw new UnusablePicture('Too many pictures are being prepared. Try again shortly.');
  return queue.add(() => render(bytes, use));
}

async function render(bytes: Buffer, use: PictureUse): Promise<Picture> {
  // Loaded on first use: libvips is large, and most runs of the server never see an upload.
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  sharp.concurrency(1);

  const original = await sharp(bytes, { limitInputPixels: false }).metadata().catch(unreadable);
  checkPixels(original);

  const { contentType, aimBytes, best, smaller } = OUTPUTS[use];
  const draw = async ({ width, height, encode }: Rendition): Promise<Picture> => {
    const scaled = sharp(bytes, { autoOrient: true, failOn: 'error' })
      .timeout({ seconds: TIMEOUT_SECONDS })
      .resize(width, height, { fit: 'inside', withoutEnlargement: original.format !== 'svg' });
    const { data, info } = await encode(scaled).toBuffer({ resolveWithObject: true }).catch(unreadable);
    return { bytes: data, contentType, width: info.width, height: info.height };
  };

  let picture = await draw(best);
  for (const rendition of smaller) if (picture.bytes.length > aimBytes) picture = await draw(rendition);
  return picture;
}

/** An ordinary JPEG is scaled while it is read, so a camera's full size is affordable; others may be unpacked whole. */
function checkPixels({ format, isProgressive, width, height }: Metadata): void {
  const megapixels = format === 'jpeg' && !isProgressive ? 64 : 25;
  if (width * height > megapixels * 1e6 || Math.max(width, height) > 20_000) {
    throw new UnusablePicture(
      `The picture is ${width} × ${height} pixels. Scale it to at most ${megapixels} megapixels and 20,000 a side.`,
    );
  }
}

function unreadable(cause: unknown): never {
  const slow = cause instanceof Error && cause.message.includes('timeout');
  const message = slow ? 'The picture takes too long to draw.' : 'The picture is damaged or incomplete.';
  throw new UnusablePicture(`${message} Export it again as PNG or JPEG.`, { cause });
}
