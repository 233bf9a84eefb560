// What a task builds from bytes that its whole stage shares, such as a join's table, stays on the heap for the next.
import { heap } from './heap.js';

let owner: WeakRef<object> | undefined;
const kept = new Map<string, unknown>();

/** Empties the heap, except for what is kept, if this task needs all of that. Keys are unique within a `scope`. */
export function resetHeap(scope: object, needed: readonly string[]): void {
  if (owner?.deref() !== scope || [...kept.keys()].some((key) => !needed.includes(key))) {
    owner = new WeakRef(scope);
    kept.clear();
    heap.release();
  }
  heap.reset();
}

/** The value must not allocate on the heap once it is built. */
export function keep<Value>(key: string, build: () => Value): Value {
  if (!kept.has(key)) {
    kept.set(key, build());
    heap.keep();
  }
  return kept.get(key) as Value;
}
