import { wrongArgument } from '../support/arguments.js';
import { isNull } from '../support/values.js';

/** Counts events in a job's functions. The totals are in the run's summary and statistics. */
export interface Counter {
  add(amount?: number): void;
}

/** What has been counted since it was last taken. Kept on the global object for jobs with their own engine copy. */
const REGISTRY = Symbol.for('millrace.counters');
const holder = globalThis as { [REGISTRY]?: Map<string, { pending: number }> };
holder[REGISTRY] ??= new Map();
const registry = holder[REGISTRY];

/** A counter with this name. A row is counted once, even if its task runs again. */
export function counter(name: string): Counter {
  if (typeof name !== 'string' && typeof name !== 'number') throw wrongArgument('counter', 'a name', name);
  const tally = registry.get(name) ?? { pending: 0 };
  registry.set(name, tally);
  return {
    add(amount = 1) {
      if (isNull(amount)) return;
      if (typeof amount !== 'number' && typeof amount !== 'boolean')
        throw wrongArgument("A counter's add", 'a number', amount);
      tally.pending += amount;
    },
  };
}

/** @internal Runs `work`, which must not wait for anything, and adds what it counted to `totals`. */
export function counting<Result>(totals: Map<string, number>, work: () => Result): Result {
  for (const tally of registry.values()) tally.pending = 0;
  const result = work();
  for (const [name, { pending }] of registry) if (pending !== 0) totals.set(name, (totals.get(name) ?? 0) + pending);
  return result;
}
