export const papers = ['a4', 'letter', '80mm', '58mm'] as const;
export type Paper = (typeof papers)[number];

/** Two columns of five, on A4 and on Letter. */
export const CARDS_PER_SHEET = 10;

/** What one voucher says, on paper or in a mail, in the guest's language. */
export interface Wording {
  hotel: string;
  plan: string;
  /** Time, devices and data, in one line. */
  terms: string;
  codeLabel: string;
  code: string;
  /** Leads to the hotel's form with the code filled in. */
  link: string;
  how: string;
  dates: string[];
  /** Its number within its batch, or nothing. */
  serial: string;
}

export interface Qr {
  /** In modules, without the quiet zone. */
  size: number;
  /** The dark modules, as SVG path data. */
  path: string;
}

/** What the partial print/slip shows. */
export interface Slip extends Wording {
  lang: string;
  direction: 'ltr' | 'rtl';
  colour: string;
  logo: string | null;
  qr: Qr & { label: string };
}

/** All that the process which draws a PDF is told. */
export interface PrintJob {
  title: string;
  paper: Paper;
  lang: string;
  direction: 'ltr' | 'rtl';
  colour: string;
  logo?: { bytes: Buffer; width: number; height: number };
  wordings: Wording[];
}
