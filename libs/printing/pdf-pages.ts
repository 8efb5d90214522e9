import { setImmediate as nextTurn } from 'node:timers/promises';
import PDFDocument from 'pdfkit';
import { CARD, drawCard } from './pdf-card.js';
import { Pen } from './pdf-pen.js';
import { drawSlip } from './pdf-slip.js';
import { CARDS_PER_SHEET, type PrintJob, type Wording } from './slip.js';

/** In millimetres. */
const sheets = { a4: [210, 297], letter: [215.9, 279.4] } as const;
const rolls = { '80mm': { paper: 80, printed: 70 }, '58mm': { paper: 58, printed: 47 } };

function drawSheet(pen: Pen, [width, height]: readonly [number, number], wordings: Wording[]): void {
  pen.newPage(width, height);
  const left = width / 2 - CARD.width;
  const top = (height - (CARD.height * CARDS_PER_SHEET) / 2) / 2;
  wordings.forEach((wording, index) =>
    drawCard(pen, wording, left + (index % 2) * CARD.width, top + Math.floor(index / 2) * CARD.height),
  );
}

/** The file's bytes. A page is drawn only when the one before has been taken. */
export async function* pdfPages(job: PrintJob): AsyncGenerator<Buffer> {
  const { paper, wordings, title, lang } = job;
  const document = new PDFDocument({ autoFirstPage: false, lang, info: { Title: title, Creator: 'Foyer' } });
  const pen = new Pen(document, job);
  const isSheet = paper === 'a4' || paper === 'letter';
  const perPage = isSheet ? CARDS_PER_SHEET : 1;
  for (let from = 0; from < wordings.length; from += perPage) {
    const onPage = wordings.slice(from, from + perPage);
    if (isSheet) drawSheet(pen, sheets[paper], onPage);
    else for (const wording of onPage) drawSlip(pen, wording, rolls[paper]);
    await nextTurn();
    const drawn = document.read() as Buffer | null;
    if (drawn) yield drawn;
  }
  document.end();
  yield* document as AsyncIterable<Buffer>;
}
