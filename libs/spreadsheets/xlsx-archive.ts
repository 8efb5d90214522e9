import type { Readable } from 'node:stream';
import { Parser } from 'htmlparser2';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { giveWay } from '#libs/runtime';
import { UnreadableTable } from './table.js';

/** Names of elements come without their namespace prefix. */
export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  /** `text` is what stood between the element's last child, or its start, and its end. */
  close?(name: string, text: string): void;
  isDone?(): boolean;
}

const MAX_ENTRIES = 2000;
const MAX_DEPTH = 50;
const MAX_ELEMENT_CHARACTERS = 1024 * 1024;
// Real sheets shrink to between a fifth and a thirtieth; zip bombs to a thousandth.
const MAX_COMPRESSION = 100;

/**
 * The parts of a workbook, each read as a stream of XML. Libraries that open a workbook hold whole sheets in memory,
 * and let the file decide how much that is.
 */
export class XlsxArchive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
    private bytesLeft: number,
  ) {}

  static async open(bytes: Buffer, maxUnpackedBytes: number): Promise<XlsxArchive> {
    const zip = await yauzl.fromBufferPromise(bytes).catch(damaged);
    if (zip.entryCount > MAX_ENTRIES) throw tooLarge();
    const entries = new Map<string, Entry>();
    try {
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    } catch (error) {
      damaged(error);
    }
    return new XlsxArchive(zip, entries, maxUnpackedBytes);
  }

  /** A part that the workbook lacks reads as empty. */
  async read(path: string, visitor: XmlVisitor): Promise<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) return;
    // The stated size can be relied on: yauzl fails a part as soon as it unpacks to more.
    const { uncompressedSize, compressedSize } = entry;
    this.bytesLeft -= uncompressedSize;
    if (this.bytesLeft < 0 || uncompressedSize > MAX_ELEMENT_CHARACTERS + compressedSize * MAX_COMPRESSION)
      throw tooLarge();

    try {
      await visit(await this.zip.openReadStreamPromise(entry), visitor);
    } catch (error) {
      damaged(error);
    }
  }
}

async function visit(xml: Readable, visitor: XmlVisitor): Promise<void> {
  let text = '';
  let depth = 0;
  let sinceLastTag = 0;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (++depth > MAX_DEPTH) throw tooLarge();
        text = '';
        sinceLastTag = 0;
        visitor.open?.(localName(name), attributes);
      },
      ontext(more) {
        text += more;
      },
      onclosetag(name) {
        depth--;
        visitor.close?.(localName(name), text);
        text = '';
      },
    },
    { xmlMode: true },
  );

  for await (const piece of xml.setEncoding('utf8') as AsyncIterable<string>) {
    sinceLastTag += piece.length;
    if (sinceLastTag > MAX_ELEMENT_CHARACTERS) throw tooLarge();
    parser.write(piece);
    if (visitor.isDone?.()) return;
    await giveWay();
  }
  if (depth !== 0) throw new Error('The XML breaks off.');
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

export function tooLarge(): UnreadableTable {
  return new UnreadableTable('The workbook unpacks to far more than a list needs. Save the one sheet as CSV.');
}

function damaged(cause: unknown): never {
  if (cause instanceof UnreadableTable) throw cause;
  throw new UnreadableTable('The workbook is damaged or incomplete. Open it and save it again.', { cause });
}
