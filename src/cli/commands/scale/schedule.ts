// Which runs are made, and in what order.

export interface Configuration {
  readonly workers: number;
  /** In bytes. Null leaves it to the engine. */
  readonly partitionSize: number | null;
}

export function isSame(one: Configuration, other: Configuration): boolean {
  return one.workers === other.workers && one.partitionSize === other.partitionSize;
}

export function runFlags({ workers, partitionSize }: Configuration): string[] {
  return [`--workers=${workers}`, ...(partitionSize === null ? [] : [`--partition-size=${partitionSize}`])];
}

/** Powers of two, and then all the cores. One core still gets a second count, so that there is a comparison. */
export function defaultWorkerCounts(cores: number): number[] {
  const counts = [1];
  for (let count = 2; count < cores; count *= 2) counts.push(count);
  return [...counts, Math.max(2, cores)];
}

export function configurations(counts: readonly number[], sizes: readonly number[]): Configuration[] {
  const ascending = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  return (sizes.length > 0 ? ascending(sizes) : [null]).flatMap((partitionSize) =>
    ascending(counts).map((workers) => ({ workers, partitionSize })),
  );
}

/** Each round has every item once and starts one further on, so that a machine's drift favours none of them. */
export function interleaved<Item>(items: readonly Item[], rounds: number): { round: number; item: Item }[] {
  return Array.from({ length: rounds }, (_, round) =>
    items.map((_, place) => ({ round: round + 1, item: items[(round + place) % items.length] })),
  ).flat();
}
