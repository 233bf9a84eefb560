// Implements `api.ts`. Each method checks its arguments and adds a node to the graph; types play no part here.
import type { Row } from '../codec/rows.js';
import { MillraceError } from '../support/errors.js';
import { quoted } from '../support/wording.js';
import type { Duration } from './api.js';
import {
  checkCount,
  checkDuration,
  checkEntries,
  checkFunction,
  checkNames,
  checkOrder,
  checkReducers,
  wrongArgument,
} from './arguments.js';
import { type Columns, declareColumns } from './columns.js';
import type { BroadcastSource, Graph, GraphNode, Loop, NodeOf, Operation, RowFunction } from './graph.js';

const WINDOW_START = 'window_start';
const OUTER_START = '\0window_start';

/** Up to this many rows, `sortBy().take()` keeps only the best of each task, and merges those in one. */
const MAX_FUSED_TAKE = 100_000;

/** The broadcasts that a view was computed from, each with the value that it then had. */
type Readings = { source: BroadcastSource; current: unknown }[];

/** Those of the view that is being computed. A view can read others, such as a loop's state, and ages with them. */
let readings: Readings | undefined;

function areCurrent(list: Readings): boolean {
  for (const { source, current } of list) if (source.current !== current) return false;
  return true;
}

function addReadings(list: Readings, more: Readings): void {
  for (const reading of more) if (!list.some(({ source }) => source === reading.source)) list.push(reading);
}

export class BroadcastHandle {
  private cached: { from: Readings; value: unknown } | undefined;

  constructor(
    private readonly graph: Graph,
    readonly source: BroadcastSource,
    private readonly view: (value: unknown) => unknown = (value) => value,
  ) {}

  get value(): unknown {
    if (!this.cached || !areCurrent(this.cached.from)) this.cached = this.compute();
    if (readings) addReadings(readings, this.cached.from);
    return this.cached.value;
  }

  private compute(): { from: Readings; value: unknown } {
    const { source } = this;
    const { current } = source;
    if (!current) {
      throw new MillraceError(
        'job',
        "A broadcast's value can be read only in the functions of steps that follow using(thatBroadcast).",
      );
    }
    const outer = readings;
    const from = [{ source, current }];
    readings = from;
    try {
      return { from, value: this.view(current.value) };
    } finally {
      readings = outer;
    }
  }

  map(fn: (value: unknown) => unknown): BroadcastHandle {
    checkFunction('map', fn);
    return new BroadcastHandle(this.graph, this.source, () => fn(this.value));
  }

  toRows(fn: (value: unknown) => unknown): DatasetHandle {
    checkFunction('toRows', fn);
    const single = new DatasetHandle(this.graph, this.graph.add('toRows', [], { op: 'single' }));
    return single.using(this).chain('toRows', { op: 'flatMap', fn, argument: () => this.value });
  }
}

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

  /**
   * Rows are first reduced by pane, a slice of time that no window's edge cuts, and the panes' states are then
   * merged into windows. A row is thus added once however many windows hold it, and an origin that comes from
   * the same input needs no second scan. Panes do not keep the order of the rows, though, so reducers that depend
   * on it get each row once for each window.
   */
  reduceByWindow(
    window: { time: string; size: Duration; slide?: Duration; origin?: number | BroadcastHandle },
    keys: string[],
    reducers: object,
  ): DatasetHandle {
    const label = 'reduceByWindow';
    const [time] = checkNames(label, [window?.time]);
    const size = window.size === 'all' ? Infinity : checkDuration(label, window.size);
    const slide = window.slide === undefined || size === Infinity ? size : checkDuration(label, window.slide);
    const { origin = 0 } = window;
    if (!(origin instanceof BroadcastHandle) && !Number.isFinite(origin))
      throw wrongArgument(label, 'a time in milliseconds, or a broadcast of one, as its origin', origin);
    const allKeys = checkNames(label, [WINDOW_START, ...checkNames(label, keys)]);
    const definitions = checkReducers(label, allKeys, reducers);
    // Rows that come from windows have a start of their own, which reducers may read.
    const hasStart = time === WINDOW_START || definitions.some(([, { columns }]) => columns.includes(WINDOW_START));
    const as = hasStart ? OUTER_START : WINDOW_START;
    const aggregate = { op: 'aggregate', keys: [as, ...keys], reducers: definitions } as const;
    const assign = { op: 'window', as, origin: () => (typeof origin === 'number' ? origin : origin.value) } as const;
    const withOrigin = (rows: DatasetHandle): DatasetHandle => (typeof origin === 'number' ? rows : rows.using(origin));

    let windows: DatasetHandle;
    if (definitions.some(([, reducer]) => reducer.orderMatters)) {
      windows = withOrigin(this)
        .chain(label, { ...assign, time, size, slide })
        .chain(label, { ...aggregate, takes: 'rows', gives: 'results' });
    } else {
      // Until the origin is known, only the exact time is sure to lie within one window.
      const pane = size === Infinity || typeof origin === 'number' ? greatestCommonDivisor(size, slide) : 0;
      const paneOrigin = typeof origin === 'number' ? assign.origin : () => 0;
      const panes = this.chain(label, { ...assign, time, size: pane, slide: pane, origin: paneOrigin });
      windows = withOrigin(panes.chain(label, { ...aggregate, takes: 'rows', gives: 'states' }))
        .chain(label, { ...assign, time: as, size, slide })
        .chain(label, { ...aggregate, takes: 'states', gives: 'results' });
    }
    return hasStart ? windows.rename({ [as]: WINDOW_START }) : windows;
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
    return new BroadcastHandle(this.graph, this.graph.addBroadcast({ kind: 'rows', node: this.node }));
  }

  using(...broadcasts: BroadcastHandle[]): DatasetHandle {
    for (const broadcast of broadcasts) {
      if (!(broadcast instanceof BroadcastHandle))
        throw wrongArgument('using', 'the result of broadcast() or loop()', broadcast);
    }
    return this.chain('using', { op: 'using', broadcasts: broadcasts.map((broadcast) => broadcast.source) });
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
    const state = new BroadcastHandle(graph, loop.state);
    const rows = this.chain('loop', { op: 'round', loop }).using(state);
    loop.body = nodeOf('loop: step', checkFunction('loop: step', options.step)(rows, state));
    return new BroadcastHandle(graph, graph.addBroadcast({ kind: 'result', loop }));
  }

  chain(label: string, operation: Operation, others: DatasetHandle[] = []): DatasetHandle {
    const parents = [this.node, ...others.map((other) => nodeOf(label, other))];
    return new DatasetHandle(this.graph, this.graph.add(label, parents, operation));
  }
}

export class InputHandle extends DatasetHandle {
  private readonly scan: NodeOf<'scan'>;

  constructor(
    graph: Graph,
    name: string,
    columns: Columns,
    readonly header: readonly string[],
  ) {
    const declared = declareColumns(columns);
    const scan = graph.add('input', [], { op: 'scan', input: name, columns: declared }) as NodeOf<'scan'>;
    // The scan can gain columns later; the input's own rows keep those that it declared.
    super(graph, graph.add('input', [scan], { op: 'select', columns: declared.map((column) => column.name) }));
    this.scan = scan;
  }

  withColumns(columns: Columns): DatasetHandle {
    const { scan } = this;
    const added = declareColumns(columns, Math.max(-1, ...scan.columns.map((column) => column.position)) + 1);
    for (const column of added) {
      if (scan.columns.some(({ name }) => name === column.name)) {
        throw new MillraceError('job', `The input ${quoted(scan.input)} already has a column ${quoted(column.name)}.`);
      }
      scan.columns.push(column);
    }
    const names = [...(this.node as NodeOf<'select'>).columns, ...added.map((column) => column.name)];
    return new DatasetHandle(this.graph, this.graph.add('input', [scan], { op: 'select', columns: names }));
  }
}

export function nodeOf(method: string, dataset: unknown): GraphNode {
  if (!(dataset instanceof DatasetHandle)) throw wrongArgument(method, 'a dataset', dataset);
  return dataset.node;
}

function greatestCommonDivisor(a: number, b: number): number {
  return a === b || b === 0 ? a : greatestCommonDivisor(b, a % b);
}
