import type { Box, Pen } from './pdf-pen.js';
import type { Wording } from './slip.js';

/** In millimetres. Five rows leave Letter paper a margin that office printers can keep. */
export const CARD = { width: 94, height: 52 };
const EDGE = 5;
const INNER = CARD.width - 2 * EDGE;
const QR = 25;
const BESIDE_QR = INNER - QR - 4;
const GREY = '#444444';

/** Each text has a box of its own and is fitted to it, so nothing can overlap. */
export function drawCard(pen: Pen, wording: Wording, left: number, top: number): void {
  const box = (start: number, y: number, width: number, height: number): Box => ({
    x: left + EDGE + (pen.job.direction === 'rtl' ? INNER - start - width : start),
    y: top + y,
    width,
    height,
  });
  pen.cutLine({ x: left, y: top, ...CARD });

  const logoWidth = pen.logoWidth(24, 8);
  const indent = logoWidth && logoWidth + 3;
  pen.logo(box(0, 3, logoWidth, 8));
  pen.text(wording.hotel, box(indent, 3, INNER - indent, 8), { face: 'bold', size: 11, least: 6 });
  pen.fill(box(0, 11.8, INNER, 0.6), pen.job.colour);

  pen.text(wording.plan, box(0, 14, BESIDE_QR, 8.5), { face: 'bold', size: 10, least: 6 });
  pen.text(wording.terms, box(0, 22.5, BESIDE_QR, 4), { size: 8, least: 6 });
  pen.text(wording.codeLabel, box(0, 29, BESIDE_QR - 14, 3.5), { size: 7, least: 6, colour: GREY });
  pen.text(wording.code, box(0, 32.5, BESIDE_QR, 8), { face: 'code', size: 18, least: 7 });
  pen.qr(wording.link, box(INNER - QR, 15, QR, QR));

  const small = { size: 6.5, least: 5, colour: GREY };
  pen.text(wording.serial, box(BESIDE_QR - 14, 29, 14, 3.5), { ...small, align: 'end' });
  pen.text(wording.how, box(0, 42, INNER, 5.2), small);
  pen.text(wording.dates.join(' · '), box(0, 47.2, INNER, 3), small);
}
