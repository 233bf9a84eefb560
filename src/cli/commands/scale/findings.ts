// What follows the sentence on the limit: whether that is the machine's, and whether more tasks would help.
import { counted, quoted } from '../../../support/wording.js';
import { GOOD_EFFICIENCY, percent, widestTiming } from './limit.js';
import { findShortage, sizeFlag } from './shortage.js';
import type { Timing } from './timings.js';

function ceilingFinding({ workers, speedup, ceiling }: Timing, baseline: number): string[] {
  if (ceiling === null || workers === baseline) return [];
  const gain = `${workers} separate processes gain ${ceiling.toFixed(2)} side by side, and ${workers} workers reach ${percent(speedup / ceiling)} of that`;
  const machineFallsShort = (ceiling * baseline) / workers < GOOD_EFFICIENCY;
  if (speedup / ceiling < GOOD_EFFICIENCY)
    return [`${gain}, so ${machineFallsShort ? 'both the machine and the job fall' : 'the job falls'} short.`];
  return [machineFallsShort ? `${gain}, so this machine leaves little more to gain.` : `${gain}.`];
}

function shortageFinding({ workers, typicalRun }: Timing): string[] {
  const shortage = findShortage(typicalRun, workers);
  if (shortage === null) return [];
  const { stage, tasks, betterPartitionSize: size } = shortage;
  const advice = size === null ? '' : ` Try ${sizeFlag(size)}.`;
  return [
    `The stage ${quoted(stage)} has ${counted(tasks, 'task')}, too few to keep ${workers} workers busy.${advice}`,
  ];
}

/** `limited` is for `--limit`, under which more tasks would still run one at a time. */
export function findings(timings: readonly Timing[], limited: boolean): string[] {
  const widest = widestTiming(timings);
  return [...ceilingFinding(widest, timings[0].workers), ...(limited ? [] : shortageFinding(widest))];
}
