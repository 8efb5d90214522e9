import type { Box, Pen, Style } from './pdf-pen.js';
import type { Wording } from './slip.js';

const GAP = 2;
const END = 5;
const QR = 34;
const LOGO_HEIGHT = 12;

interface Piece {
  width: number;
  height: number;
  draw: (box: Box) => void;
}

/** One page, as long as the slip needs, in black alone for a receipt printer. Widths are in millimetres. */
export function drawSlip(pen: Pen, wording: Wording, { paper, printed }: { paper: number; printed: number }): void {
  const text = (words: string, tallest: number, given: Style): Piece => {
    const style: Style = { ...given, align: 'centre' };
    const height = pen.heightOf(words, { width: printed, height: tallest }, style);
    return { width: printed, height, draw: (box) => pen.text(words, box, style) };
  };
  const logoWidth = pen.logoWidth(printed * 0.7, LOGO_HEIGHT);
  const pieces: Piece[] = [
    { width: logoWidth, height: logoWidth && LOGO_HEIGHT, draw: (box: Box) => pen.logo(box) },
    text(wording.hotel, 30, { face: 'bold', size: 11, least: 8 }),
    { width: printed, height: 0.3, draw: (box: Box) => pen.fill(box, 'black') },
    text(wording.plan, 30, { face: 'bold', size: 10, least: 8 }),
    text(wording.terms, 12, { size: 8, least: 8 }),
    text(wording.codeLabel, 8, { size: 8, least: 8 }),
    text(wording.code, 9, { face: 'code', size: 20, least: 7 }),
    { width: QR, height: QR + 2 * GAP, draw: (box: Box) => pen.qr(wording.link, { ...box, y: box.y + GAP }) },
    ...[wording.how, ...wording.dates, wording.serial].map((line) => text(line, 20, { size: 8, least: 8 })),
  ].filter(({ height }) => height > 0);

  pen.newPage(
    paper,
    pieces.reduce((length, { height }) => length + height + GAP, 2 * END),
  );
  let y = END;
  for (const { width, height, draw } of pieces) {
    draw({ x: (paper - width) / 2, y, width, height });
    y += height + GAP;
  }
}
