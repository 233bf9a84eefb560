import type { ScaleOptions } from '@observablehq/plot';
import type { Study } from '../../study.js';
import { greatest } from '../../timings.js';

/** The same for all of a study's charts, so that lengths can be compared between them. */
export function timeAxis({ timings }: Study): ScaleOptions {
  const longest = greatest(timings, ({ median }) => median).median;
  const tickFormat = (time: number): string => (longest < 2000 ? `${time} ms` : `${time / 1000} s`);
  return { domain: [0, longest], label: null, ticks: 8, tickFormat };
}
