export type PictureUse = 'logo' | 'background';

export interface Picture {
  bytes: Buffer;
  contentType: 'image/png' | 'image/webp';
  width: number;
  height: number;
}

export const MAX_PICTURE_BYTES = 10 * 2 ** 20;

/** The message tells the person who sent the picture what is wrong with it. */
export class UnusablePicture extends Error {
  override readonly name = 'UnusablePicture';
}
