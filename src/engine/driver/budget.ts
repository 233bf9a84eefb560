// Divides the memory budget. None of it can change a result: it decides only where blocks are kept, and what is
// refused as too large.
import { MiB } from '../../support/units.js';

export interface Budget {
  readonly workers: number;
  /** What the run takes however much it spills. */
  readonly floorBytes: number;
  /** For blocks between stages. */
  readonly storeBytes: number;
  /** The limit on a worker's JavaScript heap. */
  readonly workerHeapBytes: number;
  /** The most that one task may hold at once. */
  readonly maxTaskBytes: number;
}

const DRIVER_BYTES = 80 * MiB;
const IDLE_WORKER_BYTES = 32 * MiB;
/** A task's tables and buffers, in partitions. */
const TASK_PARTITIONS = 3;
const MIN_HEAP_BYTES = 96 * MiB;

export function divideMemory(
  memory: number,
  partitionBytes: number,
  chosenWorkers: number | undefined,
  cores: number,
): Budget {
  const workerBytes = IDLE_WORKER_BYTES + TASK_PARTITIONS * partitionBytes;
  const workers = chosenWorkers ?? Math.max(1, Math.min(cores, Math.floor((memory - DRIVER_BYTES) / workerBytes)));
  const slots = Math.max(workers, 1);
  const floorBytes = DRIVER_BYTES + slots * workerBytes;
  const spare = Math.max(0, memory - floorBytes);
  const share = Math.max(MIN_HEAP_BYTES, (spare * 0.6) / slots + workerBytes);
  return {
    workers,
    floorBytes,
    storeBytes: spare * 0.4,
    workerHeapBytes: share,
    maxTaskBytes: Math.min(share * 0.75, 1200 * MiB),
  };
}
