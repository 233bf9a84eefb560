import type { Schema } from '../../data/schema.js';
import { isOpen, namesOf } from '../../data/schema.js';
import type { Observations } from '../contract/observations.js';
import { isVisible } from './columns.js';
import { MAX_OBSERVED_NAMES } from './returned-rows.js';

/** The names that a node's rows have. Undefined if there were no rows, or too many names to keep. */
export function namesSeen(schema: Schema, observations: Observations): string[] | undefined {
  if (!isOpen(schema)) return namesOf(schema).filter(isVisible);
  const returned = (schema[0].makers ?? []).flatMap((id) => observations.of({ id }, 'names') ?? []);
  if (returned.length === 0 || returned.some((names) => names.size >= MAX_OBSERVED_NAMES)) return undefined;
  return [...new Set([...returned.flatMap((names) => [...names]), ...namesOf(schema)])].filter(isVisible).sort();
}
