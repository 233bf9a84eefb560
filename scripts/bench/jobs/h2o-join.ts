import { type Column, defineJob, float, int, param, text } from 'millrace';
import { JOINS, TABLES } from './queries.js';

function columnsOf(names: string[]): Record<string, Column<unknown>> {
  return Object.fromEntries(
    names.map((name) => [name, /v/.test(name) ? float() : /[123]/.test(name) ? int() : text()]),
  );
}

export default defineJob({
  name: 'h2o-join',
  inputs: { x: { columns: columnsOf(TABLES.x) }, y: { columns: {} } },
  params: { query: param.choice(['q1', 'q2', 'q3', 'q4', 'q5']) },
  stages({ x, y }, { query }) {
    const { table, key, how } = JOINS[query];
    const clashing = TABLES[table].filter((name) => name !== key && name !== 'v2');
    const right = y
      .withColumns(columnsOf(TABLES[table]))
      .rename(Object.fromEntries(clashing.map((name) => [name, `y_${name}`])) as Record<never, string>);
    return x.join(right, [key], { how });
  },
});
