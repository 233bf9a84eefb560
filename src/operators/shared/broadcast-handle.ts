// Implements `Broadcast` of `api/dataset-types.ts`.

import { wrongArgument } from '../../support/arguments.js';
import { MillraceError } from '../../support/errors.js';
import type { BroadcastSource, Graph, GraphNode } from '../contract/graph.js';
import { checkFunction } from './arguments.js';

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
    private readonly source: BroadcastSource,
    /** Its own source, and those that its views may read. */
    readonly sources: readonly BroadcastSource[] = [source],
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
    return new BroadcastHandle(this.graph, this.source, this.sources, () => fn(this.value));
  }

  using(...others: BroadcastHandle[]): BroadcastHandle {
    return new BroadcastHandle(this.graph, this.source, sourcesOf([this, ...others]), () => this.value);
  }

  toRows(fn: (value: unknown) => unknown): unknown {
    checkFunction('toRows', fn);
    const { graph } = this;
    const single = addUsing(graph, graph.add('toRows', [], { op: 'single' }), [this]);
    return graph.datasetOf(graph.add('toRows', [single], { op: 'flatMap', fn, argument: () => this.value }));
  }
}

function sourcesOf(broadcasts: readonly BroadcastHandle[]): BroadcastSource[] {
  for (const broadcast of broadcasts) {
    if (!(broadcast instanceof BroadcastHandle))
      throw wrongArgument('using', 'the result of broadcast() or loop()', broadcast);
  }
  return [...new Set(broadcasts.flatMap((broadcast) => broadcast.sources))];
}

export function addUsing(graph: Graph, rows: GraphNode, broadcasts: readonly BroadcastHandle[]): GraphNode {
  return graph.add('using', [rows], { op: 'using', broadcasts: sourcesOf(broadcasts) });
}
