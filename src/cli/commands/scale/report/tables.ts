// A study's figures in words, the same for the terminal and for the page.

import { formatDuration, formatSize } from '../../../../support/units.js';
import { counted, grouped } from '../../../../support/wording.js';
import { percent } from '../limit.js';
import type { Projection } from '../projections.js';
import { sizeFlag } from '../shortage.js';
import type { Study } from '../study.js';
import { PHASES, type Phase, type Timing } from '../timings.js';

/** The first row is the header. */
export type Table = readonly (readonly string[])[];

export const PHASE_NAMES: Record<Phase, string> = {
  startup: 'start-up',
  map: 'map',
  shuffle: 'shuffle',
  reduce: 'reduce',
  write: 'write',
};

export function isSweep({ timings }: Study): boolean {
  return timings.some(({ partitionSize }) => partitionSize !== timings[0].partitionSize);
}

export function hasCeiling({ timings }: Study): boolean {
  return timings.some(({ ceiling }) => ceiling !== null);
}

export function sizeName({ partitionSize }: Timing | Projection): string {
  return partitionSize === null ? 'automatic' : formatSize(partitionSize);
}

export function configurationName(timing: Timing, study: Study): string {
  const workers = `${counted(timing.workers, 'worker')}${timing.aboveCores ? '*' : ''}`;
  return isSweep(study) ? `${sizeName(timing)}, ${workers}` : workers;
}

type Columns<Row> = Record<string, (row: Row) => string>;

function tableOf<Row extends Timing | Projection>(study: Study, rows: readonly Row[], columns: Columns<Row>): Table {
  const all: Columns<Row> = { ...(isSweep(study) && { partition: sizeName }), ...columns };
  return [Object.keys(all), ...rows.map((row) => Object.values(all).map((cell) => cell(row)))];
}

function table(study: Study, columns: Columns<Timing>): Table {
  return tableOf(study, study.timings, {
    workers: ({ workers, aboveCores }) => `${aboveCores ? '*' : ''}${workers}`,
    ...columns,
  });
}

export function speedTable(study: Study): Table {
  return table(study, {
    median: ({ median }) => formatDuration(median),
    spread: ({ spread, runs }) => (runs > 1 ? percent(spread) : '-'),
    'rows/s': ({ rowsPerSecond }) => grouped(rowsPerSecond),
    'bytes/s': ({ bytesPerSecond }) => formatSize(bytesPerSecond),
    'speed-up': ({ speedup }) => speedup.toFixed(2),
    efficiency: ({ efficiency }) => percent(efficiency),
    'Karp-Flatt': ({ serialFraction }) => serialFraction?.toFixed(3) ?? '-',
    'peak memory': ({ peakMemory }) => formatSize(peakMemory),
    ...(hasCeiling(study) && { ceiling: ({ ceiling }: Timing) => ceiling?.toFixed(2) ?? '-' }),
  });
}

export function phaseTable(study: Study): Table {
  const columns = PHASES.map((phase) => [PHASE_NAMES[phase], ({ phases }: Timing) => formatDuration(phases[phase])]);
  return table(study, Object.fromEntries(columns));
}

function shortageCell({ shortage }: Projection): string {
  if (shortage === null) return '-';
  const { tasks, betterPartitionSize: size } = shortage;
  return size === null ? `${counted(tasks, 'task')} in a stage` : `${counted(tasks, 'task')}: try ${sizeFlag(size)}`;
}

export function projectionTable(study: Study): Table {
  return tableOf(study, study.projections, {
    cores: ({ cores }) => `${cores}`,
    'projected time': ({ time }) => formatDuration(time),
    'projected speed-up': ({ speedup }) => speedup.toFixed(2),
    'of the stages alone': ({ stagesSpeedup }) => stagesSpeedup.toFixed(2),
    'too few tasks': shortageCell,
  });
}

export function projectionNote({ timings }: Study): string[] {
  return [
    `A projection, not a measurement: the tasks of the run on ${counted(timings[0].workers, 'worker')} are replayed on more cores.`,
    'It leaves out starting and warming up more workers, and their sharing of caches, memory and disks.',
  ];
}

export function workload({ rows, bytes, machine, repeat }: Study): string {
  const runs = repeat > 1 ? `median of ${repeat} runs` : 'one run each';
  return `${counted(rows, 'row')} (${formatSize(bytes)}) on ${counted(machine.cores, 'core')}, ${runs}`;
}

export function notes(study: Study): string[] {
  const { timings, machine, runs } = study;
  const baseline = timings[0].workers;
  return [
    timings.some(({ aboveCores }) => aboveCores) &&
      `* More workers than this machine's ${counted(machine.cores, 'core')}, so they take turns.`,
    hasCeiling(study) && 'The ceiling is what as many separate one-worker processes gain side by side.',
    baseline > 1 && `Speed-up and efficiency are against ${baseline} workers.`,
    `The warm-up and ${counted(runs.length, 'timed run')} gave the same bytes${isSweep(study) ? ' at each partition size' : ''}.`,
  ].filter((note) => note !== false);
}
