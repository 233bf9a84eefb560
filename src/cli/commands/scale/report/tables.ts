// A study's figures in words, the same for the terminal and for the page.

import { formatDuration, formatSize } from '../../../../support/units.js';
import { counted, grouped } from '../../../../support/wording.js';
import { percent } from '../limit.js';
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

export function sizeName({ partitionSize }: Timing): string {
  return partitionSize === null ? 'automatic' : formatSize(partitionSize);
}

export function configurationName(timing: Timing, study: Study): string {
  const workers = `${counted(timing.workers, 'worker')}${timing.aboveCores ? '*' : ''}`;
  return isSweep(study) ? `${sizeName(timing)}, ${workers}` : workers;
}

function table(study: Study, columns: Record<string, (timing: Timing) => string>): Table {
  const all: typeof columns = {
    ...(isSweep(study) && { partition: sizeName }),
    workers: ({ workers, aboveCores }) => `${aboveCores ? '*' : ''}${workers}`,
    ...columns,
  };
  return [Object.keys(all), ...study.timings.map((timing) => Object.values(all).map((cell) => cell(timing)))];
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
  });
}

export function phaseTable(study: Study): Table {
  const columns = PHASES.map((phase) => [PHASE_NAMES[phase], ({ phases }: Timing) => formatDuration(phases[phase])]);
  return table(study, Object.fromEntries(columns));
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
    baseline > 1 && `Speed-up and efficiency are against ${baseline} workers.`,
    `The warm-up and ${counted(runs.length, 'timed run')} gave the same bytes${isSweep(study) ? ' at each partition size' : ''}.`,
  ].filter((note) => note !== false);
}
