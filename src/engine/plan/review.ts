// What can be said of a job only once its rows have been seen.
import type { Schema } from '../../data/schema.js';
import { isOpen, namesOf } from '../../data/schema.js';
import type { Observations } from '../../operators/contract/observations.js';
import { operatorOf } from '../../operators/registry.js';
import { isVisible } from '../../operators/shared/columns.js';
import { MAX_OBSERVED_NAMES } from '../../operators/shared/returned-rows.js';
import { quoted, suggestion } from '../../support/wording.js';
import type { Analysis, StepWarner } from './analysis.js';

/** The names that a node's rows have. Undefined if there were no rows, or too many names to keep. */
function namesSeen(schema: Schema, observations: Observations): string[] | undefined {
  if (!isOpen(schema)) return namesOf(schema).filter(isVisible);
  const returned = (schema[0].makers ?? []).flatMap((id) => observations.of({ id }, 'names') ?? []);
  if (returned.length === 0 || returned.some((names) => names.size >= MAX_OBSERVED_NAMES)) return undefined;
  return [...new Set([...returned.flatMap((names) => [...names]), ...namesOf(schema)])].filter(isVisible).sort();
}

export function reviewPass(analysis: Analysis, observations: Observations, warn: StepWarner): void {
  for (const [node, facts] of analysis) {
    const operator = operatorOf(node.op);
    for (const problem of operator.review?.(node, facts, observations) ?? []) warn(node, problem);
    const input = analysis.get(node.parents[0])?.schema ?? [];
    const read = [
      ...(isOpen(input) ? operator.needs(node, facts, input) : []),
      ...(observations.of(node, 'absent') ?? []),
    ];
    const names = read.length > 0 ? namesSeen(input, observations) : undefined;
    for (const name of names
      ? read
          .filter((each) => isVisible(each) && !names.includes(each))
          .sort()
          .slice(0, 5)
      : [])
      warn(node, `reads ${quoted(name)}, but no row has such a column. ${suggestion(name, names as string[])}`);
  }
}
