import { dot, gridY, line, type Markish, rect, ruleX, ruleY, text } from '@observablehq/plot';
import { counted, excerpt } from '../../../../../support/wording.js';
import type { Study } from '../../study.js';
import { greatest, type Timing } from '../../timings.js';
import type { Markup } from '../markup.js';
import { hasCeiling, isSweep, sizeName, workload } from '../tables.js';
import { draw, FAINT, MUTED } from './draw.js';

const SERIES_COLOURS = ['#2f6fbf', '#d9701a', '#23876a', '#8a4a9e', '#c23b5a', '#7a6a1f', '#1f2933'];
const LINE_HEIGHT = 20;
/** Keeps a grid line from striking through text. */
const HALO = { stroke: 'white', strokeWidth: 6 };

/** The speed-ups of single runs, against the baseline's median. */
const slowest = ({ speedup, median, max }: Timing): number => (speedup * median) / max;
const fastest = ({ speedup, median, min }: Timing): number => (speedup * median) / min;

function seriesMarks(timings: readonly Timing[], colour: string): Markish[] {
  const place = { x: 'workers', y: 'speedup', stroke: colour, strokeWidth: 2 };
  const filled = timings.filter(({ aboveCores }) => !aboveCores);
  const hollow = timings.filter(({ aboveCores }) => aboveCores);
  const title = ({ workers, speedup }: Timing): string => `${counted(workers, 'worker')}: ${speedup.toFixed(2)}×`;
  const ceilings = timings.filter(({ ceiling }) => ceiling !== null);
  return [
    line(ceilings, { ...place, y: 'ceiling', strokeDasharray: '1 5', strokeWidth: 2.5, ariaDescription: 'ceiling' }),
    ruleX(timings, {
      x: 'workers',
      y1: slowest,
      y2: fastest,
      stroke: colour,
      strokeOpacity: 0.3,
      strokeWidth: 5,
    }),
    line(timings, place),
    dot(filled, { ...place, r: 4.5, fill: colour, title }),
    dot(hollow, { ...place, r: 4.5, fill: 'white', title }),
  ];
}

function headings(study: Study): Markish[] {
  const corner = { frameAnchor: 'top-left', dx: -36 } as const;
  const bars = study.repeat > 1 ? '. Bars span the fastest and slowest.' : '';
  return [
    text([`Speed-up of ${excerpt(study.job, 60)}`], { ...corner, dy: -68, fontSize: 18, fontWeight: 600 }),
    text([workload(study) + bars], { ...corner, dy: -42, fill: MUTED }),
  ];
}

export function speedupChart(study: Study): Markup {
  const { timings, machine } = study;
  const counts = [...new Set(timings.map(({ workers }) => workers))];
  const [fewest, most] = [counts[0], counts[counts.length - 1]];
  const margin = (most - fewest || 1) * 0.05;
  const highest = Math.max(most / fewest, ...timings.map(fastest), ...timings.map(({ ceiling }) => ceiling ?? 0));
  const top = highest * 1.06;
  const series = [...new Set(timings.map(({ partitionSize }) => partitionSize))].map((size, index) => ({
    timings: timings.filter(({ partitionSize }) => partitionSize === size),
    colour: SERIES_COLOURS[index % SERIES_COLOURS.length],
  }));
  const key = [
    { label: '╌ ideal', colour: MUTED },
    ...(hasCeiling(study)
      ? [{ label: '⋯ ceiling: separate processes', colour: isSweep(study) ? MUTED : SERIES_COLOURS[0] }]
      : []),
    ...series.map(({ timings: [first], colour }) => ({
      label: isSweep(study) ? `● ${sizeName(first)} partitions` : '● measured',
      colour,
    })),
  ];
  const crowded = most > machine.cores ? [Math.max(machine.cores, fewest - margin)] : [];
  const best = greatest(timings, ({ speedup }) => speedup);
  const labelled = isSweep(study) || counts.length > 8 ? [best] : timings;
  return draw({
    ariaLabel: 'Speed-up by the number of workers, against the ideal',
    height: 460,
    marginTop: 88,
    marginLeft: 60,
    marginRight: 24,
    marginBottom: 52,
    x: {
      domain: [fewest - margin, most + margin],
      ticks: counts,
      tickFormat: 'd',
      label: 'workers',
      labelAnchor: 'center',
      labelArrow: 'none',
      labelOffset: 42,
    },
    y: { domain: [0, top], ticks: 6, tickSize: 0, tickFormat: (value: number) => `${value}×`, label: null },
    marks: [
      rect(crowded, { x1: (from: number) => from, x2: most + margin, y1: 0, y2: top, fill: FAINT }),
      text(
        crowded.map(() => `more workers than the ${counted(machine.cores, 'core')}`),
        { frameAnchor: 'bottom-right', dx: -10, dy: -10, fill: MUTED },
      ),
      gridY({ ticks: 6 }),
      ruleY([0], { stroke: MUTED }),
      line([fewest, most], {
        x: (workers: number) => workers,
        y: (workers: number) => workers / fewest,
        stroke: MUTED,
        strokeDasharray: '5 5',
      }),
      ...series.flatMap(({ timings, colour }) => seriesMarks(timings, colour)),
      text(labelled, {
        x: 'workers',
        y: slowest,
        text: ({ speedup }: Timing) => `${speedup.toFixed(2)}×`,
        dy: 17,
        fontWeight: 600,
      }),
      ...key.map(({ label, colour }, index) =>
        text([label], { frameAnchor: 'top-left', dx: 12, dy: 6 + index * LINE_HEIGHT, fill: colour, ...HALO }),
      ),
      ...headings(study),
    ],
  });
}
