// A query is an ordinary run, of a job file that is written for it.
import { realpathSync, writeFileSync } from 'node:fs';
import type { DeclaredColumn } from '../../../data/column-types.js';
import type { Description } from '../../../io/input/partition.js';
import type { TempFolder } from '../../../support/temp-folder.js';
import { literal } from '../new/literals.js';

export const JOB_FILE_NAME = 'query.ts';

export interface Query {
  readonly expression: string;
  /** The names that the library exports. */
  readonly exports: readonly string[];
  readonly format: Description['format'];
}

/** The expression starts on line 2, and nothing else shares its lines. What comes from the files is only JSON text. */
function jobSource({ expression, exports, format }: Query, columns: readonly DeclaredColumn[]): string {
  const form = format === 'lines' ? { format } : {};
  const names = columns.map(({ name }) => name);
  // An object puts names such as "2024" first.
  const rows = names.some((name) => /^\d+$/.test(name)) ? 'rows.select(...columns.map(({ name }) => name))' : 'rows';
  return `const answer = (rows) => (
${expression}
);
import { ${exports.join(', ')} } from 'millrace';

function jobOf({ form, columns }) {
  return defineJob({
    name: 'query',
    inputs: { rows: { ...form, columns: Object.fromEntries(columns.map((spec) => [spec.name, { spec }])) } },
    stages: ({ rows }) => answer(${rows}),
  });
}
export default jobOf(JSON.parse(${literal(JSON.stringify({ form, columns }))}));
`;
}

export function writeJobFile(query: Query, columns: readonly DeclaredColumn[], temp: TempFolder): string {
  const path = temp.newFile(JOB_FILE_NAME);
  writeFileSync(path, jobSource(query, columns));
  return realpathSync(path);
}
