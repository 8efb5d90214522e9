import fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawChart } from './chart.js';

test('every bar of a chart lies inside its plot, refunds and empty days included', () => {
  const values = fc.array(fc.integer({ min: -1e7, max: 1e9 }), { maxLength: 5 });
  const property = fc.property(fc.array(values, { maxLength: 4 }), (rows) => {
    const series = rows.map((values) => ({ name: 'Sales', values }));
    const { bars } = drawChart({ title: 'Sales', labels: [...'abcde'], series }) as { bars: Record<string, string>[] };
    expect(bars).toHaveLength(rows.flat().filter(Boolean).length);
    for (const { y, height } of bars) {
      expect(parseFloat(y!)).toBeGreaterThanOrEqual(0);
      expect(parseFloat(y!) + parseFloat(height!)).toBeLessThan(100.02);
    }
  });
  fc.assert(property, { seed: 1 });
});
