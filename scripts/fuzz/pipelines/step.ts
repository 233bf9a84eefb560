import type { Draw } from './draw.js';
import type { Shared, Table } from './table.js';

/** One method of a dataset or of a broadcast. */
export interface Step<Parent extends Table | Shared = Table> {
  /** How often it is tried, beside the others. The default is 1. */
  weight?: number;
  /** The source of a random call of it on `draw.parent`. A call that turns out `Unspecified` is thrown away. */
  write(draw: Draw): string;
  /** What it gives, by the documentation, for the same arguments as the engine gets. */
  plain(parent: Parent, ...args: never[]): Table | Shared;
}
