import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { breakingChanges, type OpenApi } from '../releases/breaking-changes.js';
import { releases } from '../releases/release.js';
import { useFoyer } from '../support/foyer.js';

const foyer = useFoyer();
let current: OpenApi;
beforeAll(async () => void (current = await foyer.api.ok('get', '/openapi.json')));

test.each(releases())('a program written against version $version finds all that it was promised', ({ files }) => {
  expect(breakingChanges(JSON.parse(readFileSync(files.openApi, 'utf8')), current)).toEqual([]);
});

const JSON_TYPE = 'application/json';
const newPlan = (api: OpenApi) => api.paths['/plans']!.post!.requestBody!.content[JSON_TYPE]!.schema!;
const listSales = (api: OpenApi) => api.paths['/sales']!.get!;
const limit = (api: OpenApi) => listSales(api).parameters.find(({ name }) => name === 'limit')!;
const sale = (api: OpenApi) => listSales(api).responses[200]!.content![JSON_TYPE]!.schema!.properties!.items!.items!;

function foundAfter(change: (api: OpenApi) => unknown) {
  const changed = structuredClone(current);
  change(changed);
  return breakingChanges(current, changed);
}

test.each<[string, (api: OpenApi) => unknown]>([
  ['GET /sales is gone', (api) => delete api.paths['/sales']!.get],
  ['GET /sales status 200 is gone', (api) => delete listSales(api).responses[200]],
  ['GET /sales query.limit is gone', (api) => (limit(api).name = 'size')],
  ['GET /sales query.limit became required', (api) => (limit(api).required = true)],
  ['GET /sales reply.items[].total is gone', (api) => delete sale(api).properties!.total],
  ['GET /sales reply.items[].total changed type', (api) => (sale(api).properties!.total = { type: 'string' })],
  ['GET /sales reply.items[].id changed type', (api) => (sale(api).properties!.id = { type: ['string', 'null'] })],
  ['GET /sales reply.items[].total became optional', (api) => (sale(api).required = ['id'])],
  ['POST /plans body.devices is gone', (api) => delete newPlan(api).properties!.devices],
  ['POST /plans body.name changed type', (api) => (newPlan(api).properties!.name = { type: 'object' })],
  ['POST /plans body.slug accepts fewer values', (api) => (newPlan(api).properties!.slug!.enum = ['one'])],
  ['POST /plans body.prices became required', (api) => newPlan(api).required!.push('prices')],
])('the comparison notices that %s', (finding, change) => {
  expect(foundAfter(change)).toContain(finding);
});

test('the comparison allows new calls, new fields and inputs that became optional', () => {
  const additions = (api: OpenApi) => {
    api.paths['/receipts'] = { get: listSales(api) };
    sale(api).properties!.tip = newPlan(api).properties!.colour = { type: 'string' };
    newPlan(api).required = [];
  };
  expect(foundAfter(additions)).toEqual([]);
});
