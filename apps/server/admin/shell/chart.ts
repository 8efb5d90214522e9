import { inFigures } from './words.js';

/** One bar a label, stacked from the series. Values below zero hang under the axis. */
export interface Chart {
  /** Says what the chart shows, to someone who cannot see it. */
  title: string;
  labels: string[];
  series: { name: string; values: number[]; tone?: 'good' | 'warn' | 'bad' }[];
  format?: (value: number) => string;
}

const COLOURS = 6;
const MAX_LABELS = 8;
const MAX_BAR_PERCENT = 7;

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

/** A whole 1, 2 or 5 times a power of ten that cuts the span into four or fewer. */
function tickStep(span: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, span / 4)));
  return power * ([1, 2, 5].find((factor) => power * factor * 4 >= span) ?? 10);
}

/** Places are percentages, so that the SVG fills any width while its text keeps its size. */
export function drawChart({ title, labels, series, format = inFigures }: Chart): object {
  const stacks = labels.map((_, index) => series.map(({ values }) => values[index] ?? 0));
  const reach = (sign: number): number =>
    Math.max(0, ...stacks.map((stack) => stack.reduce((sum, value) => sum + Math.max(0, sign * value), 0)));
  const step = tickStep(reach(1) + reach(-1));
  const [above, below] = [Math.max(1, Math.ceil(reach(1) / step)), Math.ceil(reach(-1) / step)];
  const span = (above + below) * step;
  const level = (value: number): string => percent((above * step - value) / span);

  const legend = series.map(({ name, tone }, index) => ({ name, colour: tone ?? String((index % COLOURS) + 1) }));
  const width = Math.min(0.68 / labels.length, MAX_BAR_PERCENT / 100);
  const middle = (index: number): number => (index + 0.5) / labels.length;
  const bars = stacks.flatMap((stack, index) => {
    let [top, bottom] = [0, 0];
    return stack.flatMap((value, layer) => {
      if (value === 0) return [];
      const upperEnd = value > 0 ? (top += value) : bottom;
      if (value < 0) bottom += value;
      return {
        x: percent(middle(index) - width / 2),
        y: level(upperEnd),
        width: percent(width),
        height: percent(Math.abs(value) / span),
        colour: legend[layer]?.colour,
        words: `${labels[index]}, ${legend[layer]?.name}: ${format(value)}`,
      };
    });
  });

  const every = Math.ceil(labels.length / MAX_LABELS);
  const ticks = Array.from({ length: above + below + 1 }, (_, index) => (index - below) * step);
  return {
    title,
    legend,
    bars,
    ticks: ticks.map((value) => ({ y: level(value), words: format(value) })),
    wide: ticks.some((value) => format(value).length > 6),
    marks: labels.flatMap((words, index) => (index % every === 0 ? { words, x: percent(middle(index)) } : [])),
    rows: labels.map((label, index) => ({ label, cells: stacks[index]?.map((value) => format(value)) })),
  };
}
