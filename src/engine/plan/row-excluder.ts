// Tries the filters at the start of a scan on a row of which only some columns are known, such as those of a file's
// path. If a filter drops that row without asking for another column, it would drop every row of the file.
import { counting } from '../../api/counter.js';
import type { RowExcluder } from '../../io/sources/row-source.js';
import type { Graph, NodeOf, RowFunction } from '../../operators/contract/graph.js';
import type { Stage, Step } from '../../operators/contract/plan.js';
import type { Projection } from '../../operators/shared/project.js';
import { looksPure } from './purity.js';

type Known = ReadonlyMap<string, unknown>;

/** Undefined if the function did more than look at known columns. One that throws is left to do so on a real row. */
function verdictOf(fn: RowFunction, known: Known): boolean | undefined {
  let doubtful = false;
  const doubt = (): never => {
    doubtful = true;
    throw new Error('Only the path is known.');
  };
  const get = (_: object, name: string | symbol): unknown =>
    typeof name === 'string' && known.has(name) ? known.get(name) : doubt();
  const row = new Proxy({}, { get, has: doubt, ownKeys: doubt, getOwnPropertyDescriptor: doubt });
  const counted = new Map<string, number>();
  try {
    // Twice, since a global pattern remembers its last match.
    const [first, second] = counting(counted, () => [Boolean(fn(row)), Boolean(fn(row))]);
    return doubtful || counted.size > 0 || first !== second ? undefined : first;
  } catch {
    return undefined;
  }
}

/** Every branch must drop the row, before any step that could count it or fail on it. */
function excluderOf(steps: readonly Step[], stage: Stage, graph: Graph): RowExcluder | undefined {
  const branches = steps.map((step) => branchExcluder(step, stage, graph));
  if (branches.length === 0 || !branches.every((branch) => branch !== undefined)) return undefined;
  return (known) => branches.every((excludes) => excludes(known));
}

function branchExcluder(step: Step, stage: Stage, graph: Graph): RowExcluder | undefined {
  if (!['select', 'rename', 'dropNulls', 'filter'].includes(step.op)) return undefined;
  const later = excluderOf(step.next, stage, graph);
  if (step.op === 'dropNulls') return later;
  if (step.op === 'filter') {
    const { fn } = graph.nodes[step.node] as NodeOf<'filter'>;
    // Only tasks are given the values of broadcasts.
    if (!looksPure(fn) || (stage.broadcasts.length > 0 && /\bvalue\b/.test(String(fn)))) return undefined;
    return (known) => {
      const keeps = verdictOf(fn, known);
      return keeps === false || (keeps === true && later !== undefined && later(known));
    };
  }
  const { from, to } = step as Step & Projection;
  const projected = (known: Known): Known =>
    new Map(from.flatMap((name, index) => (known.has(name) ? [[to[index], known.get(name)]] : [])));
  return later && ((known) => later(projected(known)));
}

/** Undefined if the stage has a use for every row. */
export function rowExcluder(stage: Stage, graph: Graph): RowExcluder | undefined {
  return excluderOf(stage.steps, stage, graph);
}
