import { decodeValue } from '../../data/codec/cell-reader.js';
import { decodeAllRows } from '../../data/codec/rows.js';
import type { BroadcastSource, Graph } from '../../operators/contract/graph.js';
import type { SharedValue } from '../../operators/contract/task.js';

const decoded = new WeakMap<BroadcastSource, { key: string; value: unknown }>();

/** Makes exactly these broadcasts readable. Each is decoded once for as long as it stays the same. */
export function offerBroadcasts(graph: Graph, values: readonly SharedValue[]): void {
  for (const source of graph.broadcasts) source.current = undefined;
  for (const { broadcast, key, bytes, columns } of values) {
    const source = graph.broadcasts[broadcast];
    if (decoded.get(source)?.key !== key) {
      decoded.set(source, { key, value: columns ? decodeAllRows(bytes, columns) : decodeValue(bytes) });
    }
    source.current = decoded.get(source);
  }
}
