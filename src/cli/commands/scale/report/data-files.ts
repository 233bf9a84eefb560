// A study for other programs to read.
import type { Study } from '../study.js';
import { PHASES, type Timing } from '../timings.js';

function csvRow(timing: Timing): Record<string, number | boolean | null> {
  return {
    workers: timing.workers,
    partition_bytes: timing.partitionSize,
    above_cores: timing.aboveCores,
    runs: timing.runs,
    median_ms: timing.median,
    min_ms: timing.min,
    max_ms: timing.max,
    spread: timing.spread,
    rows_per_second: timing.rowsPerSecond,
    bytes_per_second: timing.bytesPerSecond,
    speedup: timing.speedup,
    efficiency: timing.efficiency,
    serial_fraction: timing.serialFraction,
    peak_memory_bytes: timing.peakMemory,
    ...Object.fromEntries(PHASES.map((phase) => [`${phase}_ms`, timing.phases[phase]])),
    ceiling: timing.ceiling,
  };
}

export function timingsCsv({ timings }: Study): string {
  const rows = timings.map(csvRow);
  const cells = rows.map((row) =>
    Object.values(row).map((cell) => (typeof cell === 'number' ? +cell.toFixed(4) : cell)),
  );
  return [Object.keys(rows[0]), ...cells].map((line) => `${line.join(',')}\n`).join('');
}

/** A typical run is among `runs` already. */
export function timingsJson(study: Study): string {
  const timings = study.timings.map(({ typicalRun: _, ...figures }) => figures);
  return `${JSON.stringify({ ...study, timings }, null, 2)}\n`;
}
