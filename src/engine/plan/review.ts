// What can be said of a job only once its rows have been seen.
import { isOpen } from '../../data/schema.js';
import type { GraphNode } from '../../operators/contract/graph.js';
import type { Observations } from '../../operators/contract/observations.js';
import { operatorOf } from '../../operators/registry.js';
import { isVisible, mistake } from '../../operators/shared/columns.js';
import { namesSeen } from '../../operators/shared/names-seen.js';
import { quoted, suggestion } from '../../support/wording.js';
import type { Analysis, StepWarner } from './analysis.js';

/** Such a row gave the function what objects inherit under that name, where it should have given null. */
function inheritedColumn(node: GraphNode, name: string): Error {
  return mistake(
    node,
    `reads ${quoted(name)} of a row that lacks that column, and every object inherits something of that name. ` +
      'Give every row the column, if only as null, or name the columns with select() first.',
  );
}

export function reviewPass(analysis: Analysis, observations: Observations, warn: StepWarner): void {
  for (const [node, facts] of analysis) {
    const operator = operatorOf(node.op);
    const inputs = node.parents.map((parent) => analysis.get(parent)?.schema ?? []);
    for (const problem of operator.review?.(node, facts, observations, inputs) ?? []) warn(node, problem);
    const [input = []] = inputs;
    const absent = [...(observations.of(node, 'absent') ?? [])].sort();
    const read = [...(isOpen(input) ? operator.needs(node, facts, input) : []), ...absent];
    const names = read.length > 0 ? namesSeen(input, observations) : undefined;
    if (!names) continue;
    const inherited = absent.find((name) => name in Object.prototype && names.includes(name));
    if (inherited !== undefined) throw inheritedColumn(node, inherited);
    const isMethod = (name: string): boolean => name in Object.prototype && absent.includes(name);
    const unknown = read.filter((name) => isVisible(name) && !names.includes(name) && !isMethod(name));
    for (const name of unknown.sort().slice(0, 5))
      warn(node, `reads ${quoted(name)}, but no row has such a column. ${suggestion(name, names)}`);
  }
}
