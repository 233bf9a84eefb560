// Implements `Dataset` of `api.ts`. Each method checks its arguments and adds a node to the graph; types play no
// part here.
import type { Row } from '../data/codec/rows.js';
import { addUsing, BroadcastHandle } from '../operators/contract/broadcast-handle.js';
import type { BroadcastSource, Graph, GraphNode, Loop, Operation, RowFunction } from '../operators/contract/graph.js';
import {
  checkCount,
  checkEntries,
  checkFunction,
  checkNames,
  checkOrder,
  checkReducers,
  wrongArgument,
} from '../operators/shared/arguments.js';
import { addWindows, type Window } from '../operators/window/reduce-by-window.js';

/** Up to this many rows, `sortBy().take()` keeps only the best of each task, and merges those in one. */
const MAX_FUSED_TAKE = 100_000;

export class DatasetHandle {
  constructor(
    protected readonly graph: Graph,
    readonly node: GraphNode,
  ) {}

  filter(fn: RowFunction): DatasetHandle {
    return this.chain('filter', { op: 'filter', fn: checkFunction('filter', fn) });
  }

  dropNulls(...columns: string[]): DatasetHandle {
    if (columns.length === 0) throw wrongArgument('dropNulls', 'column names', undefined);
    return this.chain('dropNulls', { op: 'dropNulls', columns: checkNames('dropNulls', columns) });
  }

  derive(columns: Record<string, RowFunction>): DatasetHandle {
    const entries = checkEntries('derive', '{ total: (row) => row.a + row.b }', columns);
    const functions = entries.map(([name, fn]) => [name, checkFunction('derive', fn as RowFunction)] as const);
    return this.chain('derive', { op: 'derive', columns: functions });
  }

  map(fn: RowFunction): DatasetHandle {
    return this.chain('map', { op: 'map', fn: checkFunction('map', fn) });
  }

  flatMap(fn: RowFunction): DatasetHandle {
    return this.chain('flatMap', { op: 'flatMap', fn: checkFunction('flatMap', fn) });
  }

  split(column: string, separator: string): DatasetHandle {
    if (typeof separator !== 'string' || separator === '' || !separator.isWellFormed()) {
      throw wrongArgument('split', 'a separator of one or more characters', separator);
    }
    return this.chain('split', { op: 'split', column: checkNames('split', [column])[0], separator });
  }

  select(...columns: string[]): DatasetHandle {
    if (columns.length === 0) throw wrongArgument('select', 'column names', undefined);
    return this.chain('select', { op: 'select', columns: checkNames('select', columns) });
  }

  rename(names: Record<string, string>): DatasetHandle {
    const entries = checkEntries('rename', "{ old: 'new' }", names) as [string, string][];
    checkNames('rename', Object.values(names));
    return this.chain('rename', { op: 'rename', names: new Map(entries) });
  }

  reduceByKey(keys: string[], reducers: object): DatasetHandle {
    const names = checkNames('reduceByKey', keys);
    return this.chain('reduceByKey', {
      op: 'aggregate',
      keys: names,
      reducers: checkReducers('reduceByKey', names, reducers),
      takes: 'rows',
      gives: 'results',
    });
  }

  reduceByWindow(window: Window, keys: string[], reducers: object): DatasetHandle {
    return new DatasetHandle(this.graph, addWindows(this.graph, this.node, window, keys, reducers));
  }

  distinct(...columns: string[]): DatasetHandle {
    const keys = columns.length > 0 ? checkNames('distinct', columns) : 'all';
    return this.chain('distinct', { op: 'aggregate', keys, reducers: [], takes: 'rows', gives: 'results' });
  }

  sortBy(...order: string[]): DatasetHandle {
    if (order.length === 0) throw wrongArgument('sortBy', 'column names', undefined);
    return this.chain('sortBy', { op: 'sort', group: [], order: checkOrder('sortBy', order) });
  }

  take(count: number): DatasetHandle {
    checkCount('take', count);
    const { node } = this;
    if (node.op !== 'sort' || node.label !== 'sortBy' || count > MAX_FUSED_TAKE)
      return this.chain('take', { op: 'take', count });
    const limit = Math.min(count, node.limit ?? Infinity);
    return new DatasetHandle(
      this.graph,
      this.graph.add('sortBy', node.parents, { op: 'sort', group: [], order: node.order, limit }),
    );
  }

  topPerKey(keys: string[], options: { count: number; orderBy: string[]; rank?: string }): DatasetHandle {
    return this.chain('topPerKey', {
      op: 'sort',
      group: checkNames('topPerKey', keys),
      order: checkOrder('topPerKey', options?.orderBy),
      limit: checkCount('topPerKey', options.count),
      rankAs: options.rank,
    });
  }

  mapGroups(
    keys: string[],
    fn: (rows: Row[], key: Row) => unknown,
    options: { orderBy?: string[] } = {},
  ): DatasetHandle {
    return this.chain('mapGroups', {
      op: 'sort',
      group: checkNames('mapGroups', keys),
      order: checkOrder('mapGroups', options.orderBy ?? []),
      mapGroup: checkFunction('mapGroups', fn),
    });
  }

  union(...others: DatasetHandle[]): DatasetHandle {
    return this.chain('union', { op: 'union' }, others);
  }

  join(other: DatasetHandle, keys: string[], { how = 'inner' }: { how?: 'inner' | 'left' } = {}): DatasetHandle {
    if (how !== 'inner' && how !== 'left') throw wrongArgument('join', "how: 'inner' or 'left'", how);
    return this.chain('join', { op: 'join', keys: checkNames('join', keys), how }, [other]);
  }

  broadcast(): BroadcastHandle {
    return this.broadcastOf(this.graph.addBroadcast({ kind: 'rows', node: this.node }));
  }

  using(...broadcasts: BroadcastHandle[]): DatasetHandle {
    return new DatasetHandle(this.graph, addUsing(this.graph, this.node, broadcasts));
  }

  loop(
    options: Pick<Loop, 'by' | 'init' | 'update' | 'until'> & {
      rounds?: number;
      step: (rows: DatasetHandle, state: BroadcastHandle) => DatasetHandle;
    },
  ): BroadcastHandle {
    const { graph } = this;
    const loop: Loop = {
      id: graph.loopCount++,
      by: options.by,
      rounds: options.by === undefined ? checkCount('loop', options.rounds) : Infinity,
      init: checkFunction('loop: init', options.init),
      update: checkFunction('loop: update', options.update),
      until: options.until,
    };
    loop.state = graph.addBroadcast({ kind: 'state', loop });
    const state = this.broadcastOf(loop.state);
    const rows = this.chain('loop', { op: 'round', loop }).using(state);
    loop.body = nodeOf('loop: step', checkFunction('loop: step', options.step)(rows, state));
    return this.broadcastOf(graph.addBroadcast({ kind: 'result', loop }));
  }

  private broadcastOf(source: BroadcastSource): BroadcastHandle {
    const { graph } = this;
    return new BroadcastHandle({ graph, datasetOf: (node) => new DatasetHandle(graph, node) }, source);
  }

  private chain(label: string, operation: Operation, others: DatasetHandle[] = []): DatasetHandle {
    const parents = [this.node, ...others.map((other) => nodeOf(label, other))];
    return new DatasetHandle(this.graph, this.graph.add(label, parents, operation));
  }
}

export function nodeOf(method: string, dataset: unknown): GraphNode {
  if (!(dataset instanceof DatasetHandle)) throw wrongArgument(method, 'a dataset', dataset);
  return dataset.node;
}
