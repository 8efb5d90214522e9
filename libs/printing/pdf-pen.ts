import { fontFile, type Face } from './fonts.js';
import { qrOf } from './qr.js';
import type { PrintJob } from './slip.js';
import { LEADING, typeset, type Paragraph } from './typeset.js';

const POINTS_PER_MM = 72 / 25.4;
const points = (mm: number): number => mm * POINTS_PER_MM;

/** In millimetres, from the page's top left corner. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}
type Room = Pick<Box, 'width' | 'height'>;

export interface Style {
  face?: Face;
  /** In points. Text that does not fit shrinks as far as `least`, and is then cut short. */
  size: number;
  least: number;
  align?: 'start' | 'centre' | 'end';
  colour?: string;
}

/** Draws on a PDF's pages. */
export class Pen {
  private readonly paragraphs = new Map<string, Paragraph>();
  /** PDFKit embeds a picture once for each name, and a data URL is a name. */
  private readonly logoUrl?: string;

  constructor(
    private readonly document: PDFKit.PDFDocument,
    readonly job: PrintJob,
  ) {
    this.logoUrl = job.logo && `data:image/png;base64,${job.logo.bytes.toString('base64')}`;
  }

  newPage(width: number, height: number): void {
    this.document.addPage({ size: [points(width), points(height)], margin: 0 });
  }

  fill(box: Box, colour: string): void {
    this.rectangle(box).fill(colour);
  }

  cutLine(box: Box): void {
    this.rectangle(box).lineWidth(0.25).stroke('#bbbbbb');
  }

  /** Zero without a logo. */
  logoWidth(widest: number, height: number): number {
    const { logo } = this.job;
    return logo ? Math.min(widest, (height * logo.width) / logo.height) : 0;
  }

  logo({ x, y, width, height }: Box): void {
    if (!this.logoUrl) return;
    this.document.image(this.logoUrl, points(x), points(y), { fit: [points(width), points(height)], valign: 'center' });
  }

  /** The caller keeps the space around it clear. */
  qr(link: string, { x, y, width }: Box): void {
    const { size, path } = qrOf(link);
    this.document.save().translate(points(x), points(y));
    this.document
      .scale(points(width) / size)
      .path(path)
      .fill('black')
      .restore();
  }

  heightOf(text: string, room: Room, style: Style): number {
    const { lines, size } = this.paragraph(text, room, style);
    return (lines.length * size * LEADING) / POINTS_PER_MM;
  }

  text(text: string, box: Box, style: Style): void {
    const { lines, size } = this.paragraph(text, box, style);
    const { align = 'start', colour = 'black' } = style;
    const share = align === 'centre' ? 0.5 : Number((align === 'end') !== (this.job.direction === 'rtl'));
    const top = points(box.y) + (points(box.height) - lines.length * size * LEADING) / 2;
    this.document.fillColor(colour).fontSize(size);
    lines.forEach((runs, index) => {
      const width = runs.reduce((sum, run) => sum + run.width * size, 0);
      let x = points(box.x) + (points(box.width) - width) * share;
      for (const run of runs) {
        const baseline = top + (index * LEADING + 1) * size;
        this.document
          .font(fontFile(run.font))
          .text(run.text, x, baseline, { lineBreak: false, baseline: 'alphabetic' });
        x += run.width * size;
      }
    });
  }

  private rectangle({ x, y, width, height }: Box): PDFKit.PDFDocument {
    return this.document.rect(points(x), points(y), points(width), points(height));
  }

  /** Every card of a sheet says nearly the same, so each text is laid out once. */
  private paragraph(text: string, { width, height }: Room, { face = 'plain', size, least }: Style): Paragraph {
    const key = [text, width, height, face, size].join('\n');
    let paragraph = this.paragraphs.get(key);
    if (!paragraph) {
      paragraph = typeset(text, { face, size, least, width: points(width), height: points(height) });
      this.paragraphs.set(key, paragraph);
    }
    return paragraph;
  }
}
