// What a task builds from bytes that its whole stage shares, such as a join's table, stays on the heap for the next.
import { heap } from './heap.js';

let owner: WeakRef<object> | undefined;
/** From the bottom of the heap up. */
const kept: { readonly key: string; readonly value: unknown; readonly floor: number }[] = [];

/** Empties the heap from the first kept value that is not `needed`. Keys are unique within a `scope`. */
export function resetHeap(scope: object, needed: readonly string[]): void {
  const first = kept.findIndex(({ key }) => owner?.deref() !== scope || !needed.includes(key));
  if (first >= 0) heap.release(kept.splice(first)[0].floor);
  if (kept.length === 0) owner = new WeakRef(scope);
  heap.reset();
}

/** The value must not allocate on the heap once it is built. */
export function keep<Value>(key: string, build: () => Value): Value {
  const found = kept.find((each) => each.key === key);
  if (found) return found.value as Value;
  const value = build();
  kept.push({ key, value, floor: heap.keep() });
  return value;
}
