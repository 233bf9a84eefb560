/** Times are in milliseconds. Those named `start` count from the start of the run. */
export interface TaskStats {
  /** Counted from 1. A worker that replaces a lost one gets a new number. */
  readonly worker: number;
  readonly start: number;
  readonly time: number;
  /** The part of `time` that went to writing and loading blocks. */
  readonly shuffleTime: number;
  readonly rowsIn: number;
  readonly bytesIn: number;
  readonly rowsOut: number;
  readonly bytesOut: number;
  readonly spilledBytes: number;
  readonly attempts: number;
}

export interface StageStats {
  readonly id: number;
  readonly name: string;
  /** `map` reads an input, and `reduce` reads what an earlier stage wrote. */
  readonly kind: 'map' | 'reduce';
  /** For a stage in a loop, which has one of these for each round. */
  readonly round?: number;
  readonly start: number;
  time: number;
  rowsIn: number;
  bytesIn: number;
  rowsOut: number;
  bytesOut: number;
  spilledBytes: number;
  readonly tasks: TaskStats[];
}

export interface RunStats {
  readonly job: string;
  /** On a cluster, the cores that it had. */
  readonly workers: number;
  readonly partitionSize: number;
  time: number;
  /** `time`, divided up. A stage's share is divided between the shuffle and its kind as its tasks' time was. */
  readonly phases: { startup: number; map: number; shuffle: number; reduce: number; write: number };
  /** How long the driver's own thread was busy once the first stage had begun, which no worker can share. */
  driverTime: number;
  /** The good rows, and the bytes on disk, of all inputs. */
  rows: number;
  bytes: number;
  badRows: number;
  repeatedHeaders: number;
  /** Rows of nothing but separators. */
  emptyRows: number;
  /** The number of rows in each output. */
  outputs: Record<string, number>;
  counters: Record<string, number>;
  /** Blocks that went to disk, and their size. */
  spills: number;
  spilledBytes: number;
  /** Tasks that were run again because their worker was lost. */
  retries: number;
  /** Partitions that were run again because their start was guessed wrongly. */
  reruns: number;
  /** The most resident memory that the process has had, in bytes. */
  peakMemory: number;
  readonly stages: StageStats[];
}
