// Where two sides meet and a column has no declared type, only its values can show that the sides do not agree.

import { ColumnPicker } from '../../data/batch/batch.js';
import type { Vector } from '../../data/batch/vector.js';
import { TextVector } from '../../data/batch/vector.js';
import { kindOf } from '../../data/codec/key-value.js';
import type { GraphNode } from '../contract/graph.js';
import type { Observations } from '../contract/observations.js';
import type { StepKind } from '../contract/operator.js';

function addKinds(kinds: Set<string>, vector: Vector): void {
  if (vector instanceof Float64Array) {
    if (!kinds.has('number') && vector.some((value) => !Number.isNaN(value))) kinds.add('number');
  } else if (vector instanceof TextVector) {
    if (!kinds.has('text') && vector.spans.some((address) => address !== 0)) kinds.add('text');
  } else {
    let lastType = '';
    for (const value of vector) {
      if (value === null || (typeof value === lastType && lastType !== 'object')) continue;
      lastType = typeof value;
      kinds.add(kindOf(value));
    }
  }
}

export const kindsStep: StepKind<GraphNode, { side: number; columns: string[] }> = {
  describe: () => undefined,
  start({ side, columns }, node, next, context) {
    const picker = new ColumnPicker(columns);
    const kinds = columns.map(() => new Set<string>());
    return {
      push(batch) {
        for (const [index, vector] of picker.pick(batch).entries()) addKinds(kinds[index], vector);
        next.push(batch);
      },
      finish() {
        for (const [index, name] of columns.entries())
          context.observations.add(node, `kinds ${side} ${name}`, kinds[index]);
        next.finish();
      },
    };
  },
};

/** Words the kinds of two sides that have values in a column, but none of a kind that the other has. `columns` names it on each. */
export function clashOfKinds(
  node: GraphNode,
  columns: readonly string[],
  observations: Observations,
): string | undefined {
  const sides = columns.map((column, side) => [...(observations.of(node, `kinds ${side} ${column}`) ?? [])].sort());
  const filled = sides.filter((kinds) => kinds.length > 0);
  for (const one of filled) {
    const other = filled.find((kinds) => !kinds.some((kind) => one.includes(kind)));
    if (other) return `it holds ${one.join(' and ')} values on one side and ${other.join(' and ')} values on the other`;
  }
  return undefined;
}
