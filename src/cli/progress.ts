import type { Progress } from '../engine/options.js';
import type { RunStats } from '../engine/stats.js';
import { formatDuration, formatSize } from '../support/units.js';
import { withoutCredentials } from '../support/urls.js';
import { counted, grouped } from '../support/wording.js';
import { deferOptimising } from './optimiser.js';
import { messagesAreTerminal, showStatus } from './terminal.js';

const BAR_WIDTH = 16;
const REDRAW_MILLISECONDS = 100;

export function progressLine({ stage, stages, name, round, bytes, totalBytes }: Progress, elapsed: number): string {
  const rate = bytes > 0 && elapsed > 0 ? `${formatSize((bytes / elapsed) * 1000)}/s` : '';
  const title = `${stage}/${stages} ${name}${round === undefined ? '' : ` (round ${grouped(round + 1)})`}`;
  if (!totalBytes) return [title, formatSize(bytes), rate].join('  ');
  const share = Math.min(1, bytes / totalBytes);
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const left = bytes > 0 ? `${formatDuration(elapsed / share - elapsed)} left` : '';
  return [`${bar} ${String(Math.floor(share * 100)).padStart(3)}%`, rate, left, title].filter(Boolean).join('  ');
}

/** Draws progress on a terminal. Elsewhere there is none. */
function progressBar(): ((progress: Progress) => void) | undefined {
  if (!messagesAreTerminal || process.env.TERM === 'dumb') return undefined;
  let stageStarted = 0;
  let drawn = 0;
  return (progress) => {
    const time = performance.now();
    if (progress.bytes === 0) stageStarted = time;
    if (time - drawn < REDRAW_MILLISECONDS) return;
    drawn = time;
    showStatus(progressLine(progress, time - stageStarted));
  };
}

export function summaryLine(stats: RunStats, destination: string | undefined): string {
  const rowsOut = Object.values(stats.outputs).reduce((sum, rows) => sum + rows, 0);
  const notes = [
    stats.badRows > 0 && `${counted(stats.badRows, 'bad row')} skipped`,
    stats.repeatedHeaders > 0 && `${counted(stats.repeatedHeaders, 'repeated header')} skipped`,
    stats.emptyRows > 0 && `${counted(stats.emptyRows, 'empty row')} skipped`,
    stats.spills > 0 && `${formatSize(stats.spilledBytes)} spilled`,
    stats.retries > 0 && `${counted(stats.retries, 'task')} retried`,
    ...Object.entries(stats.counters).map(
      ([name, total]) => `${name}: ${Number.isInteger(total) ? grouped(total) : total}`,
    ),
  ];
  const workers = stats.workers === 0 ? 'in one thread' : `on ${counted(stats.workers, 'worker')}`;
  const speed = `${formatDuration(stats.time)} ${workers} (${formatSize((stats.bytes / stats.time) * 1000)}/s)`;
  const flow = `${counted(stats.rows, 'row')} (${formatSize(stats.bytes)}) in, ${counted(rowsOut, 'row')} out${destination ? ` to ${withoutCredentials(destination)}` : ''}`;
  return [`${stats.job}: ${flow}, in ${speed}`, ...notes.filter(Boolean)].join('; ');
}

/** What a command does as its run goes on. */
export function watchRun(inputFiles = (): number => 1): (progress: Progress) => void {
  const show = progressBar();
  return (progress) => {
    deferOptimising(progress, inputFiles());
    show?.(progress);
  };
}
