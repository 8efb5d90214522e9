export { MAX_PICTURE_BYTES, UnusablePicture, type Picture, type PictureUse } from './picture.js';
export { preparePicture } from './prepare-picture.js';
