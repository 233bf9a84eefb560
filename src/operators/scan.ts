import type { DeclaredColumn } from '../data/column-types.js';
import { declaredColumn } from '../data/schema.js';
import type { Operator } from './contract/operator.js';

declare module './contract/graph.js' {
  interface Operations {
    scan: { input: string; columns: DeclaredColumn[] };
  }
}

/** The rows of one of a job's inputs. The engine itself cuts and reads those, through a row source. */
export const scanOperator: Operator<'scan'> = {
  order: 'none',
  shape: ({ columns }) => ({ schema: columns.map(({ name, type }) => declaredColumn(name, type)) }),
  needs: () => [],
  place: ({ input }, _, planner) => planner.startScan(input),
};
