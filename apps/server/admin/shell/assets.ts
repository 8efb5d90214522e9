import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import { packageFile } from '#libs/runtime';

const types: Record<string, string> = { '.css': 'text/css', '.js': 'text/javascript', '.svg': 'image/svg+xml' };

export interface Asset {
  type: string;
  hash: string;
  plain: Buffer;
  gzipped: Buffer;
}

/** Every style sheet, script and SVG under views/admin. Those in styles/ are joined, in order of name, as admin.css. */
@Injectable()
export class Assets {
  private readonly byName = new Map<string, Asset>();

  constructor() {
    const read = (name: string): Buffer => readFileSync(packageFile('views/admin', name));
    const names = readdirSync(packageFile('views/admin'), { recursive: true, encoding: 'utf8' })
      .map((name) => name.replaceAll('\\', '/'))
      .filter((name) => extname(name) in types)
      .sort();
    for (const name of names) this.add(name, read(name));
    this.add('admin.css', Buffer.concat(names.filter((name) => name.startsWith('styles/')).map(read)));
  }

  find(name: string): Asset | undefined {
    return this.byName.get(name);
  }

  addressOf(name: string): string {
    const asset = this.find(name);
    if (!asset) throw new Error(`There is no file views/admin/${name}.`);
    return `/admin/assets/${name}?v=${asset.hash}`;
  }

  private add(name: string, plain: Buffer): void {
    const hash = createHash('sha256').update(plain).digest('hex').slice(0, 12);
    this.byName.set(name, { type: `${types[extname(name)]}; charset=utf-8`, hash, plain, gzipped: gzipSync(plain) });
  }
}
