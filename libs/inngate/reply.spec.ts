import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NotAnInnGate } from './errors.js';
import { Reply } from './reply.js';
import { entriesOf, fitRow } from './tables.js';

const read = (text: string, encoding: BufferEncoding = 'utf8') => new Reply(Buffer.from(text, encoding));

test('a value may be empty or hold an equals sign, and keys keep their case', () => {
  const reply = read('\ufeffOp = x\r\n\r\nvlan =\r\nurl = http://a/?b=c\r\nRESULT = 12\r\nresult = ok');
  expect(reply.fields).toEqual({ op: 'x', vlan: '', url: 'http://a/?b=c', RESULT: '12', result: 'ok' });
  expect(reply.text('vlan')).toBeUndefined();
});

test.each(['utf8', 'latin1'] as const)('a name in %s is read', (encoding) => {
  expect(read('guest_name = Müller', encoding).text('guest_name')).toBe('Müller');
});

test('rows are ordered by number, whatever their case', () => {
  expect(read('Message_10=c\nmessage_2=b|x\nmessage_1 = a').rows('message')).toEqual([['a'], ['b', 'x'], ['c']]);
});

test('a message keeps its further lines', () => {
  expect(read('message_1=7|Call\r\nthe desk\r\ncount = 1').rows('message')).toEqual([['7', 'Call\nthe desk']]);
});

test('a later line cannot replace an earlier one, and a second verdict voids the reply', () => {
  expect(read('location_index = 2\nlocation_index = 9').number('location_index')).toBe(2);
  expect(() => read('resultcode = 160\nresultcode = 0')).toThrow(NotAnInnGate);
});

test('a key named like a property of Object is an ordinary key', () => {
  const reply = read('__proto__ = a');
  expect(Object.entries(reply.others([]))).toEqual([['__proto__', 'a']]);
  expect(reply.text('constructor')).toBeUndefined();
});

test('a list that a bar has made ambiguous is dropped, unless its entries are all alike', () => {
  const entries = entriesOf(read('no = 1|2\nname = A|B|C\nnote = x|y|x|y'), 2);
  expect(entries.map((field) => ['no', 'name', 'note'].map(field))).toEqual([
    ['1', undefined, 'x|y'],
    ['2', undefined, 'x|y'],
  ]);
});

test('a count that the lists cannot hold is no InnGate reply', () => {
  expect(() => entriesOf(read('count = 4000000000'), 4e9)).toThrow(NotAnInnGate);
});

test('any printable value survives', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (value) => {
    expect(read(`a = 1\nkey = ${value}\nz = 2\n`).fields).toEqual({ a: '1', key: value.trim(), z: '2' });
  });
  fc.assert(property, { seed: 1 });
});

test('any bytes give a reply or NotAnInnGate', () => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    try {
      return new Reply(Buffer.from(bytes)).fields !== undefined;
    } catch (error) {
      return error instanceof NotAnInnGate;
    }
  });
  fc.assert(property, { seed: 1 });
});

test('bars in free text shift no other cell', () => {
  const property = fc.property(fc.stringMatching(/^[a|1]{1,9}$/), fc.nat(3), (freeText, at) => {
    const cells = ['w', 'x', 'y'].toSpliced(at, 0, freeText);
    expect(fitRow(cells.join('|').split('|'), 4, at)).toEqual(cells);
  });
  fc.assert(property, { seed: 1 });
});
