/**
 * Finds the bins of a histogram by rank. It follows the values that are added and stays where it last looked, so a
 * running quantile takes a step or two for each row.
 */
export class BinCursor {
  total = 0;
  private readonly bins: number[];
  private at = 0;
  /** The values in the bins before `at`. */
  private below = 0;

  /** There must be a bin already. */
  constructor(readonly counts: ReadonlyMap<number, number>) {
    this.bins = [...counts.keys()].sort((a, b) => a - b);
    for (const count of counts.values()) this.total += count;
  }

  /** To be called once a bin's count has risen by one. */
  added(bin: number): void {
    const { bins } = this;
    const isBelow = bin < bins[this.at];
    this.total++;
    if (isBelow) this.below++;
    if (bins.length === this.counts.size) return;
    bins.splice(bins.findLastIndex((other) => other < bin) + 1, 0, bin);
    if (isBelow) this.at++;
  }

  binAt(rank: number): number {
    while (rank < this.below) this.below -= this.countAt(--this.at);
    while (rank >= this.below + this.countAt(this.at)) this.below += this.countAt(this.at++);
    return this.bins[this.at];
  }

  private countAt(index: number): number {
    return this.counts.get(this.bins[index]) as number;
  }
}
