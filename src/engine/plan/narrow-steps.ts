import type { GraphNode } from '../../operators/contract/graph.js';
import type { Schema, Step } from '../../operators/contract/plan.js';
import { type Facts, neededColumns } from './analysis.js';
import { namesOf } from './schemas.js';

export type NarrowStep = Extract<Step, { next: Step[] }>;

/** The step for a node that works on each row where it is. */
export function narrowStep(node: GraphNode, facts: Facts, input: Schema): NarrowStep {
  const needed = neededColumns(facts);
  const { reads = [], copies = new Map<string, string>() } = facts;
  const base = { node: node.id, next: [] };
  switch (node.op) {
    case 'filter':
      return { ...base, op: 'filter', reads: reads[0], keeps: needed };
    case 'split':
      return { ...base, op: 'split', keeps: needed.filter((name) => name !== node.column) };
    case 'dropNulls':
      return { ...base, op: 'dropNulls', keeps: needed };
    case 'derive':
      return { ...base, op: 'derive', reads, copies: node.columns.map(([name]) => copies.get(name)) };
    case 'flatMap':
      return { ...base, op: 'flatMap', reads: reads[0], gives: needed };
    case 'map':
      return {
        ...base,
        op: 'map',
        reads: reads[0],
        gives: needed,
        copies: [...copies].filter(([name]) => needed.includes(name)),
      };
    case 'select':
      return { ...base, op: 'project', from: needed, to: needed };
    case 'rename': {
      const from = namesOf(input).filter((name) => facts.needed.has(node.names.get(name) ?? name));
      return { ...base, op: 'project', from, to: needed };
    }
    case 'window':
      return { ...base, op: 'window', keeps: needed.filter((name) => name !== node.as) };
    default:
      throw new Error(`${node.op} is not a narrow step`);
  }
}
