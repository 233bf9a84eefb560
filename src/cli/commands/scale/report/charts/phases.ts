import { barX, gridX, text } from '@observablehq/plot';
import { formatDuration } from '../../../../../support/units.js';
import type { Study } from '../../study.js';
import { PHASES, type Timing } from '../../timings.js';
import type { Markup } from '../markup.js';
import { configurationName, PHASE_NAMES } from '../tables.js';
import { draw, PHASE_COLOURS } from './draw.js';
import { timeAxis } from './time-axis.js';

const BAR_HEIGHT = 34;
const CHARACTER_WIDTH = 7.5;

export function phaseChart(study: Study): Markup {
  const { timings } = study;
  const names = timings.map((timing) => configurationName(timing, study));
  // Rows go by their number, since two partition sizes can round to the same name.
  const parts = timings.flatMap(({ phases }, row) =>
    PHASES.map((phase) => ({
      row,
      time: phases[phase],
      colour: PHASE_COLOURS[phase],
      title: `${PHASE_NAMES[phase]}: ${formatDuration(phases[phase])}`,
    })),
  );
  return draw({
    ariaLabel: 'Time in each phase',
    height: timings.length * BAR_HEIGHT + 36,
    marginTop: 4,
    marginLeft: 16 + CHARACTER_WIDTH * Math.max(...names.map(({ length }) => length)),
    marginRight: 84,
    x: timeAxis(study),
    y: { type: 'band', label: null, tickSize: 0, padding: 0.25, tickFormat: (row: number) => names[row] },
    color: { type: 'identity' },
    marks: [
      gridX({ ticks: 8 }),
      barX(parts, { x: 'time', y: 'row', fill: 'colour', title: 'title' }),
      text(timings, {
        x: 'median',
        y: (_: Timing, row: number) => row,
        text: ({ median }: Timing) => formatDuration(median),
        textAnchor: 'start',
        dx: 8,
      }),
    ],
  });
}
