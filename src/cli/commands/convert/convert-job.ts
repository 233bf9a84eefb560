// The job behind `millrace convert`. It is an entry of the build, so that workers can import it.
import { Column } from '../../../api/columns.js';
import { defineJob } from '../../../api/define-job.js';
import { param } from '../../../api/params.js';
import type { DeclaredColumn } from '../../../data/column-types.js';

export default defineJob({
  name: 'convert',
  inputs: { rows: { columns: {} } },
  params: { columns: param.parsed((json): DeclaredColumn[] => JSON.parse(json)) },
  stages({ rows }, { columns }) {
    if (columns.length === 0) return rows;
    const declared = Object.fromEntries(columns.map((column) => [column.name, new Column(column)]));
    // An object would put names such as "2024" first.
    return rows.withColumns(declared).select(...(columns.map(({ name }) => name) as [string]));
  },
});
