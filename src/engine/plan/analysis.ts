// What the planner knows of each step that an output depends on.

import type { BuiltJob } from '../../api/define-job.js';
import { REST } from '../../data/codec/rows.js';
import { isOpen, namesOf } from '../../data/schema.js';
import type { BroadcastSource, GraphNode, Loop } from '../../operators/contract/graph.js';
import type { Facts, ShapeContext } from '../../operators/contract/operator.js';
import { operatorOf } from '../../operators/registry.js';
import { MillraceError } from '../../support/errors.js';
import { FunctionSource } from './function-source.js';

/** `problem` completes a sentence that starts with the step's name. */
export type StepWarner = (node: GraphNode, problem: string) => void;

export interface AnalysisOptions {
  readonly inputBytes: ReadonlyMap<string, number>;
  readonly wholeRows: boolean;
  readonly warn: StepWarner;
}

const NO_INDEX =
  'passes no index after the row, so the parameter that follows it is undefined. To number rows, use rowNumber() in over().';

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

/** Works forward through the graph. What later steps need is not yet known. */
function shapeNodes(job: BuiltJob, { inputBytes, wholeRows, warn }: AnalysisOptions): Analysis {
  const analysis: Analysis = new Map();
  for (const node of reachable(job.outputs.values())) {
    const operator = operatorOf(node.op);
    const inspect: ShapeContext['inspect'] = (fn, rowIndex) => {
      const source = new FunctionSource(fn, rowIndex, wholeRows);
      if (source.wantsIndex) warn(node, NO_INDEX);
      return source;
    };
    const parents = node.parents.map((parent) => analysis.get(parent) as Facts);
    const inputs = parents.map((parent) => parent.schema);
    const ownBytes = node.op === 'scan' ? (inputBytes.get(node.input) ?? 0) : 0;
    analysis.set(node, {
      ...operator.shape(node, { input: inputs[0] ?? [], inputs, inspect }),
      needed: [],
      broadcasts: new Set([
        ...parents.flatMap((parent) => [...parent.broadcasts]),
        ...(node.op === 'using' ? node.broadcasts : []),
      ]),
      loop: loopOf(node, analysis),
      inputBytes: parents.reduce((sum, parent) => sum + parent.inputBytes, ownBytes) / (operator.shrinks ?? 1),
      ordered: operator.order === 'kept' ? parents.every((parent) => parent.ordered) : operator.order === 'given',
    });
  }
  return analysis;
}

export function analyse(job: BuiltJob, options: AnalysisOptions): Analysis {
  const analysis = shapeNodes(job, options);
  const factsOf = (node: GraphNode): Facts => analysis.get(node) as Facts;
  const wanted = new Map([...analysis.keys()].map((node) => [node, new Set<string>()]));
  const need = (node: GraphNode, names: readonly string[]): void => {
    const { schema } = factsOf(node);
    for (const name of names) wanted.get(node)?.add(isOpen(schema) && !namesOf(schema).includes(name) ? REST : name);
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
    facts.needed.push(...namesOf(facts.schema).filter((name) => wanted.get(node)?.has(name)));
    if (node.op === 'using') node.broadcasts.map(producerOf).forEach(needAll);
    for (const parent of node.parents) need(parent, operatorOf(node.op).needs(node, facts, factsOf(parent).schema));
  }
  return analysis;
}
