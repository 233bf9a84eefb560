// What the planner knows of each step that an output depends on.

import type { BuiltJob } from '../../api/define-job.js';
import { REST } from '../../data/codec/rows.js';
import type { BroadcastSource, GraphNode, Loop } from '../../operators/contract/graph.js';
import type { Schema } from '../../operators/contract/plan.js';
import { MillraceError } from '../../support/errors.js';
import { isOpen, namesOf, type Shape, shapeOf } from './schemas.js';

export interface Facts extends Shape {
  /** The columns that later steps need of it. Others are neither copied nor shuffled. */
  readonly needed: Set<string>;
  /** The broadcasts of every `using` before it. */
  readonly broadcasts: ReadonlySet<BroadcastSource>;
  /** The loop in whose rounds it runs. */
  readonly loop?: Loop;
  /** The size of the inputs that it comes from, from which a join guesses its smaller side. */
  readonly inputBytes: number;
  readonly ordered: boolean;
}

/** In the order of the nodes' numbers. */
export type Analysis = Map<GraphNode, Facts>;

/** The node whose rows make up a broadcast's value. A loop's own state has none. */
export function producerOf(source: BroadcastSource): GraphNode | undefined {
  return source.kind === 'rows' ? source.node : source.kind === 'result' ? source.loop.body : undefined;
}

function reachable(outputs: Iterable<GraphNode>): GraphNode[] {
  const found = new Set(outputs);
  for (const node of found) {
    const producers = node.op === 'using' ? node.broadcasts.flatMap((source) => producerOf(source) ?? []) : [];
    for (const other of [...node.parents, ...producers]) found.add(other);
  }
  return [...found].sort((a, b) => a.id - b.id);
}

function loopOf(node: GraphNode, analysis: Analysis): Loop | undefined {
  const loops = node.parents.map((parent) => analysis.get(parent)?.loop);
  if (node.op === 'round') loops.push(node.loop);
  for (const source of node.op === 'using' ? node.broadcasts : []) {
    loops.push(
      source.kind === 'rows' ? analysis.get(source.node)?.loop : source.kind === 'state' ? source.loop : undefined,
    );
  }
  const [loop, another] = new Set(loops.filter((each) => each !== undefined));
  if (another) throw new MillraceError('job', "A loop cannot run inside another, or use another's rows or state.");
  return loop;
}

function isOrdered(node: GraphNode, parents: Facts[]): boolean {
  if (node.op === 'sort') return true;
  return !['scan', 'aggregate', 'join'].includes(node.op) && parents.every((parent) => parent.ordered);
}

/** The columns that a node needs of one of its parents. */
function needsOf(node: GraphNode, { needed, reads = [], keys = [] }: Facts, parent: Schema): string[] {
  const wanted = [...needed];
  const without = (made: readonly (string | undefined)[]): string[] => wanted.filter((name) => !made.includes(name));
  switch (node.op) {
    case 'filter':
      return [...wanted, ...reads.flat()];
    case 'split':
      return [...wanted, node.column];
    case 'dropNulls':
      return [...wanted, ...node.columns];
    case 'derive':
      return [...without(node.columns.map(([name]) => name)), ...reads.flat()];
    case 'map':
    case 'flatMap':
    case 'aggregate':
      return [...keys, ...reads.flat()];
    case 'rename':
      return namesOf(parent).filter((name) => needed.has(node.names.get(name) ?? name));
    case 'window':
      return [...without([node.as]), node.time];
    case 'sort':
      return [
        ...(node.mapGroup ? namesOf(parent) : without([node.rankAs])),
        ...node.group,
        ...node.order.map(({ name }) => name),
      ];
    case 'join':
      return [...namesOf(parent).filter((name) => needed.has(name)), ...node.keys];
    case 'round':
      return node.loop.by === undefined ? wanted : [...wanted, node.loop.by];
    default:
      return wanted;
  }
}

export function analyse(job: BuiltJob, inputBytes: ReadonlyMap<string, number>, wholeRows: boolean): Analysis {
  const analysis: Analysis = new Map();
  const factsOf = (node: GraphNode): Facts => analysis.get(node) as Facts;
  for (const node of reachable(job.outputs.values())) {
    const parents = node.parents.map(factsOf);
    const ownBytes = node.op === 'scan' ? (inputBytes.get(node.input) ?? 0) : 0;
    analysis.set(node, {
      ...shapeOf(
        node,
        parents.map((parent) => parent.schema),
        wholeRows,
      ),
      needed: new Set(),
      broadcasts: new Set([
        ...parents.flatMap((parent) => [...parent.broadcasts]),
        ...(node.op === 'using' ? node.broadcasts : []),
      ]),
      loop: loopOf(node, analysis),
      // An aggregate is mostly far smaller than what it was made from.
      inputBytes:
        parents.reduce((sum, parent) => sum + parent.inputBytes, ownBytes) / (node.op === 'aggregate' ? 10 : 1),
      ordered: isOrdered(node, parents),
    });
  }

  const need = (node: GraphNode, names: readonly string[]): void => {
    const { schema, needed } = factsOf(node);
    for (const name of names) needed.add(isOpen(schema) && !namesOf(schema).includes(name) ? REST : name);
  };
  const needAll = (node: GraphNode | undefined): void => node && need(node, namesOf(factsOf(node).schema));
  for (const [name, node] of job.outputs) {
    if (factsOf(node).loop)
      throw new MillraceError(
        'job',
        `The output "${name}" uses rows or state from inside a loop. Use what loop() returns.`,
      );
    needAll(node);
  }
  for (const [node, facts] of [...analysis].reverse()) {
    if (node.op === 'using') node.broadcasts.map(producerOf).forEach(needAll);
    for (const parent of node.parents) need(parent, needsOf(node, facts, factsOf(parent).schema));
  }
  return analysis;
}

/** The needed columns, in the order of the schema. */
export function neededColumns({ schema, needed }: Facts): string[] {
  return namesOf(schema).filter((name) => needed.has(name));
}
