// Gets broadcasts and the small sides of joins ready for the tasks of a stage.
import { encodeValue } from '../../data/codec/cell-writer.js';
import { allSteps, type Exchange, type Plan, type Stage } from '../../operators/contract/plan.js';
import type { SharedBytes, SharedTable, SharedValue } from '../../operators/contract/task.js';
import { copyInto, sharedBuffer } from '../../support/bytes.js';
import { MillraceError } from '../../support/errors.js';
import { formatSize } from '../../support/units.js';
import type { Exchanges } from './exchanges.js';

export class SharedData {
  private readonly gathered = new Map<number, { shared: SharedBytes; memory: Buffer }>();
  private readonly states = new Map<number, SharedValue>();
  private statesSet = 0;

  /** `maxTableBytes` is the largest side of a join that is sent to every task rather than shuffled. */
  constructor(
    private readonly pass: number,
    private readonly plan: Plan,
    private readonly exchanges: Exchanges,
    private readonly maxBroadcastBytes: number,
    private readonly maxTableBytes: number,
  ) {}

  setState(broadcast: number, state: unknown): void {
    const encoded = encodeValue(state);
    const bytes = sharedBuffer(encoded.length);
    copyInto(bytes, 0, encoded);
    this.states.set(broadcast, { broadcast, key: `state ${this.pass} ${this.statesSet++}`, bytes });
  }

  async values(broadcasts: readonly number[]): Promise<SharedValue[]> {
    const values: SharedValue[] = [];
    for (const broadcast of broadcasts) {
      const exchange = this.plan.broadcasts.get(broadcast);
      if (exchange)
        values.push({ broadcast, columns: exchange.columns, ...(await this.small(exchange, 'A broadcast')) });
      else values.push(this.states.get(broadcast) as SharedValue);
    }
    return values;
  }

  async tables(stage: Stage): Promise<SharedTable[]> {
    const tables: SharedTable[] = [];
    for (const { table } of allSteps(stage.steps)) {
      if (!table || this.exchanges.sizeOf(table) > this.maxTableBytes) continue;
      tables.push({ exchange: table.id, ...(await this.gather(table)) });
    }
    return tables;
  }

  /** The records of an exchange that is to become JavaScript objects. */
  small(exchange: Exchange, what: string): Promise<SharedBytes> {
    const size = this.exchanges.sizeOf(exchange);
    if (size <= this.maxBroadcastBytes) return this.gather(exchange);
    throw new MillraceError(
      'job',
      `${what} holds ${formatSize(size)} of rows, and memory allows ${formatSize(this.maxBroadcastBytes)}. Use join() for so many, or raise --memory.`,
    );
  }

  forget(exchange: Exchange): void {
    this.gathered.delete(exchange.id);
  }

  keyOf(exchange: Exchange): string {
    return `exchange ${this.pass} ${exchange.id} ${this.exchanges.version(exchange)}`;
  }

  /**
   * Puts records where workers can read them without a copy. A round uses the memory of the one before, since shared
   * memory is freed only when every thread that saw it has collected its garbage.
   */
  private async gather(exchange: Exchange): Promise<SharedBytes> {
    const [key, size] = [this.keyOf(exchange), this.exchanges.sizeOf(exchange)];
    const known = this.gathered.get(exchange.id);
    if (known?.shared.key === key) return known.shared;
    const memory = known && known.memory.length >= size ? known.memory : sharedBuffer(known ? size * 2 : size);
    const shared = { key, bytes: await this.exchanges.gather(exchange, memory) };
    this.gathered.set(exchange.id, { shared, memory });
    return shared;
  }
}
