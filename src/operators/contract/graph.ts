// What a job's `stages` function builds: a graph of steps, with the user's functions in it. Every thread builds
// the same graph, so a plan can name a step by its number and no function is ever serialised.

import type { DeclaredColumn } from '../../api/columns.js';
import type { Row } from '../../data/codec/rows.js';
import type { ReducerDefinition } from '../reducers/reducer.js';

export type RowFunction = (row: Row) => unknown;

export interface SortColumn {
  readonly name: string;
  readonly descending: boolean;
}

/** Where a broadcast's value comes from. Only the engine sets `current`, and only where it may be read. */
export type BroadcastSource = { readonly id: number; current?: { readonly value: unknown } } & (
  | { readonly kind: 'rows'; readonly node: GraphNode }
  | { readonly kind: 'state' | 'result'; readonly loop: Loop }
);

export interface Loop {
  readonly id: number;
  /** One round for each value of this column, or else `rounds` rounds over all rows. */
  readonly by?: string;
  readonly rounds: number;
  readonly init: () => unknown;
  readonly update: (state: unknown, results: Row[], round: unknown) => unknown;
  readonly until?: (state: unknown, previous: unknown) => boolean;
  /** Set once the body has been declared. */
  state?: BroadcastSource;
  body?: GraphNode;
}

export type Operation =
  | { readonly op: 'scan'; readonly input: string; readonly columns: DeclaredColumn[] }
  /** One row with no columns, from which a function can make others. */
  | { readonly op: 'single' }
  | { readonly op: 'filter'; readonly fn: RowFunction }
  | { readonly op: 'map'; readonly fn: RowFunction }
  /** With `argument`, the function gets what that returns in place of the row. */
  | { readonly op: 'flatMap'; readonly fn: RowFunction; readonly argument?: () => unknown }
  | { readonly op: 'dropNulls'; readonly columns: readonly string[] }
  | { readonly op: 'derive'; readonly columns: readonly (readonly [string, RowFunction])[] }
  | { readonly op: 'split'; readonly column: string; readonly separator: string }
  | { readonly op: 'select'; readonly columns: readonly string[] }
  | { readonly op: 'rename'; readonly names: ReadonlyMap<string, string> }
  | { readonly op: 'using'; readonly broadcasts: readonly BroadcastSource[] }
  | {
      readonly op: 'window';
      readonly time: string;
      /** The column that receives the window's start. A row is repeated for each window that it is in. */
      readonly as: string;
      /** 0 makes each distinct time a window, and Infinity makes one window of all. */
      readonly size: number;
      readonly slide: number;
      readonly origin: () => unknown;
    }
  | {
      readonly op: 'aggregate';
      /** Without keys of its own, `distinct` takes every column. */
      readonly keys: readonly string[] | 'all';
      readonly reducers: readonly (readonly [string, ReducerDefinition])[];
      /** A windowed aggregate is two of these, and the first hands its states to the second. */
      readonly takes: 'rows' | 'states';
      readonly gives: 'results' | 'states';
    }
  | {
      readonly op: 'sort';
      readonly group: readonly string[];
      readonly order: readonly SortColumn[];
      /** The rows kept of each group. */
      readonly limit?: number;
      readonly rankAs?: string;
      readonly mapGroup?: (rows: Row[], key: Row) => unknown;
    }
  | { readonly op: 'take'; readonly count: number }
  | { readonly op: 'union' }
  | { readonly op: 'join'; readonly keys: readonly string[]; readonly how: 'inner' | 'left' }
  /** The rows of a loop's current round. */
  | { readonly op: 'round'; readonly loop: Loop };

export type GraphNode = Operation & {
  readonly id: number;
  /** The method that made it, for messages. */
  readonly label: string;
  readonly parents: readonly GraphNode[];
  /** Its stack shows where the job declared the step. */
  readonly site: Error;
};

export type NodeOf<Op extends Operation['op']> = GraphNode & { readonly op: Op };

/** Parents always have lower numbers than their children. */
export class Graph {
  readonly nodes: GraphNode[] = [];
  readonly broadcasts: BroadcastSource[] = [];
  loopCount = 0;

  add(label: string, parents: readonly GraphNode[], operation: Operation): GraphNode {
    const node = { ...operation, id: this.nodes.length, label, parents, site: new Error() };
    this.nodes.push(node);
    return node;
  }

  addBroadcast(origin: { kind: 'rows'; node: GraphNode } | { kind: 'state' | 'result'; loop: Loop }): BroadcastSource {
    const source = { ...origin, id: this.broadcasts.length };
    this.broadcasts.push(source);
    return source;
  }
}

/** The hidden columns in which a windowed aggregate passes on a reducer's state. */
export function stateColumns(reducerIndex: number, definition: ReducerDefinition): string[] {
  return Array.from({ length: definition.stateWidth }, (_, field) => `\0state${reducerIndex}.${field}`);
}
