import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const root = dirname(import.meta.dirname);
const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...docs.map((name) => `docs/${name}`)];

const proseOf = (file: string) => readFileSync(file, 'utf8').replace(/^ *```[^]*?^ *```/gm, '');

/** As GitHub makes them from headings. */
function anchorsOf(file: string) {
  return [...proseOf(file).matchAll(/^#+ (.+)$/gm)].map(([, heading = '']) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function relativeLinksOf(file: string) {
  const links = proseOf(file).matchAll(/(?<=\]\(|\b(?:src|href)=")[^\s")]+/g);
  return [...links].map(([link]) => link).filter((link) => !/^[a-z]+:/.test(link));
}

function resolves(link: string, from: string) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(from), path) : from;
  return existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test.each(pages)('every relative link in %s leads to a file and a heading that exist', (page) => {
  const file = join(root, page);
  expect(relativeLinksOf(file).filter((link) => !resolves(link, file))).toEqual([]);
});
