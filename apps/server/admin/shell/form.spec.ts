import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import * as entered from './entered.js';
import { Form } from './form.js';

const read = (schema: z.ZodType, value?: unknown) => new Form({ value }).read(z.object({ value: schema })).value;

test('dotted names nest, and blank fields are left out', () => {
  const form = new Form({ 'gateway.url': 'x', 'gateway.secret': ' ', _csrf: 't', tags: ['a', ''] });
  expect(form.read(z.unknown())).toEqual({ gateway: { url: 'x' }, tags: ['a'] });
});

test('no name of a field reaches a prototype or breaks the reading', () => {
  const step = fc.constantFrom('__proto__', 'constructor', 'prototype', 'toString', 'a', '0', '');
  const name = fc.array(step, { minLength: 1, maxLength: 4 }).map((steps) => steps.join('.'));
  const property = fc.property(fc.array(name), (names) => {
    new Form(Object.fromEntries(names.map((each) => [each, 'planted']))).read(z.unknown());
    expect([Object.keys(Object.prototype), Object.keys(Object), typeof {}.toString]).toEqual([[], [], 'function']);
  });
  fc.assert(property, { seed: 1 });
});

test('numbers are read as people type them', () => {
  const number = entered.number(z.number());
  const typed = [' 12 ', '１２', '10,000', '10 000', '7,5', '-0.25'];
  expect(typed.map((text) => read(number, text))).toEqual([12, 12, 10_000, 10_000, 7.5, -0.25]);
  for (const text of ['1e3', '0x10', 'twelve']) expect(() => read(number, text)).toThrow('must be a number');
});

test('sites ticked beside "All sites" win, and none ticked is refused', () => {
  expect([read(entered.sites, '*'), read(entered.sites, ['*', 'paris'])]).toEqual([null, ['paris']]);
  expect(() => read(entered.sites)).toThrow('Choose at least one site.');
});
