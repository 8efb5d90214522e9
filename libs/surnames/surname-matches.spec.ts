import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { latinSpellings, surnameMatches } from './index.js';
import { isSlipFor } from './surname-matches.js';

type Case = [typed: string, name: string, firstName?: string, title?: string];

const matching: Record<string, Case[]> = {
  'case and spaces': [
    ['  smith ', 'SMITH'],
    ['Mc Donald', 'MCDONALD'],
    ['vanderberg', 'Van der Berg'],
    ['Ｓｍｉｔｈ', 'Smith'],
    ['Smi\u200Bth\u00A0', 'Smith'],
    ['yıldız', 'YILDIZ'],
    ['inan', 'İNAN'],
  ],
  accents: [
    ['Muller', 'Müller'],
    ['Mueller', 'Müller'],
    ['Müller', 'MUELLER'],
    ['Mu\u0308ller', 'MULLER'],
    ['Muller', 'MUELLER'],
    ['Weiß', 'WEISS'],
    ['Soerensen', 'Sørensen'],
    ['Sorensen', 'Sørensen'],
    ['Åberg', 'AABERG'],
    ['Walesa', 'Wałęsa'],
    ['Nguyen', 'Nguyễn'],
    ['Djokovic', 'Đoković'],
    ['Nunez', 'Núñez'],
    ['Thorsson', 'Þórsson'],
  ],
  'hyphens and apostrophes': [
    ['O’Brien', "O'BRIEN"],
    ['obrien', "O'Brien"],
    ['O Brien', "O'Brien"],
    ["O'Brien", 'O BRIEN'],
    ['Smith Jones', 'Smith-Jones'],
    ['smithjones', 'Smith–Jones'],
    ['St. John', 'ST JOHN'],
  ],
  'half of a double name': [
    ['Smith', 'Smith-Jones'],
    ['Jones', 'Smith-Jones'],
    ['Marquez', 'García Márquez'],
    ['García Márquez', 'GARCIA'],
    ['Berg', 'van der Berg'],
    ['van der Berg', 'BERG'],
    ['van der Berg', 'BERG VAN DER'],
    ['Rashid', 'Al-Rashid'],
    ['de la Cruz', 'Ortega de la Cruz'],
  ],
  titles: [
    ['Smith', 'Mr. Smith'],
    ['Dr Smith', 'SMITH'],
    ['Weber', 'Herr Prof. Dr. Weber'],
    ['Smith', 'Mr and Mrs Smith'],
    ['King', 'King Jr.'],
    ['Lord', 'Mr Lord'],
    ['Tan', 'Datuk Tan', '', 'Datuk'],
  ],
  'first names': [
    ['Smith', 'SMITH, John'],
    ['Smith', 'SMITH/JOHN MR'],
    ['Smith', 'John Smith', 'John'],
    ['John Smith', 'Smith', 'John'],
    ['Smith, John', 'Smith'],
    ['Martin', 'Martin Martin', 'Martin'],
    ['Smith', 'J. Smith'],
    ['Thomas', 'THOMAS-MANN, Thomas', 'Thomas'],
  ],
  'short surnames': [
    ['Le', 'LE'],
    ['Le', 'Minh Le'],
    ['Do', 'DO, Anh'],
    ['Ng', 'NG'],
    ['O', 'O'],
    ['Van', 'Van'],
  ],
  'other scripts': [
    ['иванов', 'ИВАНОВ'],
    ['Семенов', 'Семёнов'],
    ['Παπαδόπουλος', 'ΠΑΠΑΔΟΠΟΥΛΟΣ'],
    ['王', '王'],
    ['王', '王小明', '小明'],
    ['山田', '山田　太郎', '太郎'],
    ['やまだ', 'ﾔﾏﾀﾞ'],
    ['김', '김민수', '민수'],
    ['احمد', 'أَحْمَد'],
    ['शर्मा', 'शर्मा'],
    ['Иванов', 'IVANOV'],
    ['Wang', '王'],
  ],
};

const differing: Record<string, Case[]> = {
  'another name': [
    ['Smyth', 'Smith'],
    ['Smithson', 'Smith'],
    ['Xu', 'Xue'],
    ['汪', '王'],
    ['शर्म', 'शर्मा'],
    ['はら', 'ばら'],
    ['Smith-Brown', 'Smith-Jones'],
    ['de Berg', 'van Berg'],
  ],
  'a prefix': [
    ['Smi', 'Smith'],
    ['Smith-Jo', 'Smith-Jones'],
    ['Ka', "Ka'ahumanu"],
    ['山', '山田'],
    ['Mac', 'MacDonald'],
  ],
  'an initial': [
    ['S', 'Smith'],
    ['J', 'J. Smith'],
    ['J', 'J'],
    ['O', "O'Brien"],
    ['O', 'O BRIEN'],
  ],
  'a particle': [
    ['van', 'van der Berg'],
    ['van der', 'van der Berg'],
    ['der', 'BERG VAN DER'],
    ['de la', 'de la Cruz'],
    ['la', 'CRUZ DE LA'],
    ['Al', 'Al-Rashid'],
    ['Le', 'Le Blanc'],
    ['y', 'Ortega y Gasset'],
  ],
  'a title': [
    ['Mr', 'Mr Smith'],
    ['Mr', 'Mr'],
    ['Dr.', 'SMITH, Dr'],
    ['Lord', 'Lord Smith'],
    ['Jr', 'King Jr'],
    ['Datuk', 'Datuk Tan', '', 'Datuk'],
  ],
  'a first name': [
    ['John', 'SMITH, John'],
    ['John', 'John Smith', 'John'],
    ['John', 'Smith John', 'John'],
    ['Ann', 'Mary Ann Smith', 'Mary Ann'],
  ],
  'a list of guesses': [
    ['Jones Smith Brown', 'Smith'],
    ['Jones, Smith', 'Smith'],
  ],
  nothing: [
    ['', ''],
    ['-', '-'],
    ['*', 'Smith'],
    ['%', 'Smith'],
    ['Smith', ''],
    ['🙂', '🙂'],
  ],
};

describe.each(Object.entries(matching))('a surname is recognised through %s', (_, cases) => {
  test.each(cases)('%s is %s', (typed, name, firstName = '', title = '') => {
    expect(surnameMatches(typed, { name, firstName, title })).toBe(true);
  });
});

describe.each(Object.entries(differing))('%s is refused', (_, cases) => {
  test.each(cases)('%s is not %s', (typed, name, firstName = '', title = '') => {
    expect(surnameMatches(typed, { name, firstName, title })).toBe(false);
  });
});

describe('any surname', () => {
  const seeded = { seed: 4, numRuns: 300 };
  const surname = fc.stringMatching(/^[BKPW]([aiouéñç][bkpw]){2,5}$/);

  test('is found in each form that a PMS stores', () => {
    fc.assert(
      fc.property(surname, surname, (name, other) => {
        const forms = [name.toUpperCase(), `${name}, Alex`, `Alex ${name}`, `Mrs ${name}`, `${other}-${name}`];
        return forms.every((form) => surnameMatches(` ${name.normalize('NFD')} `, { name: form, firstName: 'Alex' }));
      }),
      seeded,
    );
  });

  test('is not matched by any of its prefixes', () => {
    fc.assert(
      fc.property(surname, fc.nat(), (name, cut) => !surnameMatches(name.slice(0, cut % name.length), { name })),
      seeded,
    );
  });

  test('is not matched by arbitrary text', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (typed) => !surnameMatches(typed, { name: 'Featherstonehaugh' })),
      seeded,
    );
  });
});

test('a PMS that compares names itself is asked for each usual spelling, once', () => {
  expect(latinSpellings(' Müller ')).toEqual(['Müller', 'Muller', 'mueller']);
  expect(latinSpellings('Smith')).toEqual(['Smith']);
});

test.each([
  ['Smyth', 'Smith', true],
  ['Smtih', 'Smith', true],
  ['Smit', 'Smith', true],
  ['SMITTH, A', 'Smith, Ann', true],
  ['Ann', 'Smith', true],
  ['Jones', 'James', false],
  ['Wang', 'Yang', false],
  ['', 'Smith', false],
])('"%s" as a slip for Ann "%s" is %s', (earlier, name, isSlip) => {
  expect(isSlipFor(earlier, { name, firstName: 'Ann' })).toBe(isSlip);
});
