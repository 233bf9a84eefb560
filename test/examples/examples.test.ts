import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import powerOnHours from '../../examples/power-on-hours.js';
import sessions from '../../examples/sessions.js';
import { runJob } from '../../src/index.js';
import { checkJob } from '../../src/testing/index.js';
import { millrace } from '../support/cli.js';
import { randomInts } from '../support/run.js';
import { file } from '../support/scratch.js';

async function query(sql) {
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  return (await connection.runAndReadAll(sql)).getRowObjectsJS();
}

test('power-on-hours agrees with DuckDB', async () => {
  const expected = await query(`
    with last as (
      select failure::int = 1 as failed, s9_power_on_hours::double as hours
      from (from 'data/drives.csv' where date <> 'date') where hours is not null
      qualify row_number() over (partition by serial_number order by date desc, failure desc, hours desc) = 1)
    select failed, count(*)::int as drives, quantile_cont(hours, 0.1) as p10, quantile_cont(hours, 0.5) as p50,
      quantile_cont(hours, 0.9) as p90 from last group by failed order by failed`);
  const near = (row) => ({
    ...row,
    p10: expect.closeTo(row.p10, 6),
    p50: expect.closeTo(row.p50, 6),
    p90: expect.closeTo(row.p90, 6),
  });
  expect(expected).toHaveLength(2);
  expect((await checkJob(powerOnHours, { drives: 'data/drives.csv' })).result).toEqual(expected.map(near));
});

test('unpaid-orders agrees with DuckDB on files that are too large for a join table', async () => {
  const next = randomInts(1);
  const lines = (count, line) => Array.from({ length: count }, (_, id) => `${line(id)}\n`).join('');
  const orders = file(`id,country,cents\n${lines(600_000, (id) => `${id},c${next(20)},${next(9000)}`)}`);
  const payments = file(`order_id,cents\n${lines(2_000_000, () => `${next(3_600_000)},${next(5000)}`)}`);
  const { outputs, stats } = await runJob('examples/unpaid-orders.ts', { inputs: { orders, payments }, workers: 2 });
  expect(stats.stages.find(({ name }) => name === 'join').rowsIn).toBeGreaterThan(0);
  expect(outputs.result).toEqual(
    await query(`
      select country, count(*)::int as orders, sum(cents - coalesce(paid, 0))::double as owed from '${orders}'
      left join (select order_id as id, sum(cents) as paid from '${payments}' group by id) using (id)
      where cents > coalesce(paid, 0) group by country order by owed desc, country`),
  );
});

test('sessions end after a gap, whatever the order and zones of the lines', async () => {
  const lines = [
    '192.0.2.1 - - [31/Jan/2024:10:30:00 +0000] "GET /b HTTP/1.1" 200 5',
    '192.0.2.2 - - [31/Jan/2024:10:05:00 +0000] "GET /x,y HTTP/1.1" 404 5',
    'a line from elsewhere',
    '192.0.2.1 - - [31/Jan/2024:11:00:01 +0000] "GET /c HTTP/1.1" 200 5',
    '192.0.2.1 - - [31/Jan/2024:11:00:00 +0100] "GET /a HTTP/1.1" 200 5',
  ];
  const { stdout, stderr } = await millrace(['run', 'examples/sessions.ts', file(lines.join('\n'), 'access.log')]);
  expect(stdout.split('\n')).toEqual([
    'visitor,start,seconds,requests,landing',
    '192.0.2.1,2024-01-31T10:00:00.000Z,1800,2,/a',
    '192.0.2.2,2024-01-31T10:05:00.000Z,0,1,"/x,y"',
    '192.0.2.1,2024-01-31T11:00:01.000Z,0,1,/c',
    '',
  ]);
  expect(stderr).toContain('lines that are no request');
  const { result } = await checkJob(sessions, { log: lines.map((line) => ({ line })) }, { params: { gap: 31 } });
  expect(result.map(({ requests }) => requests)).toEqual([3, 1]);
});
