// Implements `Input` of `dataset-types.ts`.

import type { DatasetHandle, Graph, NodeOf } from '../operators/contract/graph.js';
import { MillraceError } from '../support/errors.js';
import { quoted } from '../support/wording.js';
import { type Columns, checkColumns, declareColumns } from './columns.js';
import { UserDataset } from './datasets.js';

export class InputHandle extends UserDataset {
  private readonly scan: NodeOf<'scan'>;

  constructor(
    graph: Graph,
    name: string,
    columns: Columns,
    readonly header: readonly string[],
  ) {
    const declared = declareColumns(columns);
    const scan = graph.add('input', [], { op: 'scan', input: name, columns: declared }) as NodeOf<'scan'>;
    // The scan can gain columns later; the input's own rows keep those that it declared.
    super(graph, graph.add('input', [scan], { op: 'select', columns: declared.map((column) => column.name) }));
    this.scan = scan;
  }

  withColumns(columns: Columns): DatasetHandle {
    checkColumns('withColumns', columns);
    const { scan } = this;
    const added = declareColumns(columns, Math.max(-1, ...scan.columns.map((column) => column.position)) + 1);
    for (const column of added) {
      if (scan.columns.some(({ name }) => name === column.name)) {
        throw new MillraceError('job', `The input ${quoted(scan.input)} already has a column ${quoted(column.name)}.`);
      }
      scan.columns.push(column);
    }
    const names = [...(this.node as NodeOf<'select'>).columns, ...added.map((column) => column.name)];
    return this.graph.datasetOf(this.graph.add('input', [scan], { op: 'select', columns: names }));
  }
}
