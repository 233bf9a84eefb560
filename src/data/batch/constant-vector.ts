import { Scratch } from '../kernel/heap.js';
import { StringCache } from './string-cache.js';
import { TextVector, type Vector } from './vector.js';

/** Makes vectors of any length that hold one value. Text is on the heap once, with every span pointing at it. */
export function constantVectors(value: unknown): (length: number) => Vector {
  const cells = new Scratch();
  if (value === null || typeof value === 'number') return (length) => cells.f64(length).fill(value ?? Number.NaN);
  if (typeof value !== 'string') return (length) => new Array<unknown>(length).fill(value);
  const bytes = Buffer.from(value);
  const [address, cache] = [new Scratch().store(bytes), new StringCache()];
  return (length) => {
    const spans = cells.spans(length);
    for (let at = 0; at < spans.length; at += 2) {
      spans[at] = address;
      spans[at + 1] = bytes.length;
    }
    return new TextVector(spans, cache);
  };
}
