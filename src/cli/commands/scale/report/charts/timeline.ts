import { barX } from '@observablehq/plot';
import type { RunStats } from '../../../../../engine/stats.js';
import { formatDuration, formatSize } from '../../../../../support/units.js';
import { counted, excerpt } from '../../../../../support/wording.js';
import type { Study } from '../../study.js';
import type { Markup } from '../markup.js';
import { draw, FAINT, PHASE_COLOURS, WIDTH } from './draw.js';
import { timeAxis } from './time-axis.js';

interface Bar {
  readonly lane: number;
  readonly start: number;
  readonly stage: number;
  readonly name: string;
  readonly colour: string;
  end: number;
  tasks: number;
  rows: number;
  bytes: number;
}

/** Neighbours that together are too narrow to see share a bar, which bounds the page for any number of tasks. */
function taskBars({ stages }: RunStats, narrowest: number): Bar[] {
  const bars: Bar[] = [];
  const latest = new Map<number, Bar>();
  for (const { id, name, kind, tasks } of stages) {
    for (const { worker, start, time, rowsIn, bytesIn } of tasks.toSorted((a, b) => a.start - b.start)) {
      let bar = latest.get(worker);
      if (bar?.stage !== id || start + time - bar.start > narrowest) {
        bar = {
          lane: worker,
          start,
          end: 0,
          stage: id,
          name,
          colour: PHASE_COLOURS[kind],
          tasks: 0,
          rows: 0,
          bytes: 0,
        };
        latest.set(worker, bar);
        bars.push(bar);
      }
      bar.end = start + time;
      bar.tasks++;
      bar.rows += rowsIn;
      bar.bytes += bytesIn;
    }
  }
  return bars;
}

function describe({ name, tasks, start, end, rows, bytes }: Bar): string {
  return `${excerpt(name)}\n${counted(tasks, 'task')}, ${formatDuration(end - start)}\n${counted(rows, 'row')}, ${formatSize(bytes)}`;
}

export function timelineChart(run: RunStats, study: Study): Markup {
  const x = timeAxis(study);
  const [, longest] = x.domain as number[];
  const pixel = longest / WIDTH;
  const bars = taskBars(run, 3 * pixel);
  // A worker that got no task has a lane too, and so has one that replaced another.
  const workers = bars.reduce((most, { lane }) => Math.max(most, lane), run.workers);
  const lanes = Array.from({ length: workers }, (_, index) => index + 1);
  const { startup, write } = run.phases;
  const serial = lanes.flatMap((lane) => [
    { lane, start: 0, end: startup, colour: PHASE_COLOURS.startup, title: `start-up: ${formatDuration(startup)}` },
    {
      lane,
      start: run.time - write,
      end: run.time,
      colour: PHASE_COLOURS.write,
      title: `write: ${formatDuration(write)}`,
    },
  ]);
  const place = { x1: 'start', x2: 'end', y: 'lane', fill: 'colour' };
  const isWide = ({ start, end }: Bar): boolean => end - start > 4 * pixel;
  return draw({
    ariaLabel: `Tasks on ${counted(run.workers, 'worker')}`,
    height: workers * (workers > 8 ? 17 : 28) + 34,
    marginTop: 2,
    marginLeft: 84,
    marginRight: 28,
    x,
    y: { type: 'band', domain: lanes, label: null, tickSize: 0, tickFormat: (lane: number) => `worker ${lane}` },
    color: { type: 'identity' },
    marks: [
      barX(lanes, { x1: 0, x2: run.time, y: (lane: number) => lane, fill: FAINT }),
      barX(serial, { ...place, title: 'title' }),
      // The gap that tells two tasks apart would swallow a narrow one.
      barX(bars.filter(isWide), { ...place, insetRight: 0.75, title: describe }),
      barX(
        bars.filter((bar) => !isWide(bar)),
        { ...place, title: describe },
      ),
    ],
  });
}
