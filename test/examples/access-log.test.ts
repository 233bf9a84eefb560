import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import accessLog from '../../examples/access-log.js';
import { defineJob, parseTime, runJob, timestamp } from '../../src/index.js';
import { randomInts } from '../support/run.js';
import { file } from '../support/scratch.js';

test('access-log agrees with DuckDB, which splits the lines at spaces', async () => {
  const next = randomInts(1);
  const pick = (...choices) => choices[next(choices.length)];
  const request = () =>
    `192.0.2.${next(40)} - ${pick('-', 'ann')} [${pick('31/Jan', '01/Feb')}/2024:${10 + next(14)}:${10 + next(50)}:00 ${pick('-0700', '+0530')}] ` +
    `"GET /p${next(30)}${pick('', '?a=1')} HTTP/1.1" ${pick(200, 404, 503)} ${pick('-', next(9000))} "-" "A (b, c)"\n`;
  const requests = Array.from({ length: 1000 }, request).join('');
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  const traffic = async (key, order) =>
    (
      await connection.runAndReadAll(`
        select ${key}, count(*)::int as requests, count(distinct column0)::int as visitors,
          count(*) filter (column6::int >= 500)::int as errors, coalesce(sum(try_cast(column7 as int)), 0)::int as bytes
        from (select *, epoch_ms(strptime(column3 || column4, '[%d/%b/%Y:%H:%M:%S%z]')) as ms
          from read_csv('${file(requests)}', delim = ' ', header = false, all_varchar = true))
        group by 1 order by ${order}`)
    ).getRowObjectsJS();

  const log = file(`${requests}a line from elsewhere\n`, 'access.log');
  const { outputs, stats } = await runJob(accessLog, { inputs: { log }, workers: 0, partitionSize: 30_000 });
  expect(outputs.hours).toMatchObject(await traffic('(ms - ms % 3600000)::double as window_start', '1'));
  expect(outputs.paths).toEqual(
    await traffic("split_part(split_part(column5, ' ', 2), '?', 1) as path", 'requests desc, path limit 10'),
  );
  expect(stats.counters).toEqual({ 'lines that are no request': 1 });
});

test.each([
  ['10/Oct/2000:13:55:36 -0700', undefined],
  ['10/Oct/2000:13:55:36 -0700', 'DD/MMM/YYYY:HH:mm:ss'],
  ['[10/Oct/2000:13:55:36 -0700]', '[DD/MMM/YYYY:HH:mm:ss Z]'],
  ['[10/Oct/2000:13:55:36 -0700]', '[dd/MMM/yyyy:HH:mm:ss ZZ]'],
  ['[10/Oct/2000:13:55:36 -0700]', '[%d/%b/%Y:%H:%M:%S %z]'],
  ['Wed Oct  11 02:25:36 +05:30 2000', 'EEE MMM DD HH:mm:ss Z YYYY'],
  ['20001010T205536.000Z', 'YYYYMMDDTHHmmss.SSSZ'],
  ['10.10.00 8:55:36 PM', 'DD.MM.YY'],
])('%s is read with the format %s, by a column and by parseTime', async (text, dateFormat) => {
  const job = defineJob({ name: 'a', inputs: { rows: { columns: { at: timestamp() } } }, stages: ({ rows }) => rows });
  const { outputs } = await runJob(job, {
    inputs: { rows: file(`at,n\n${text},1\n`) },
    read: { dateFormat },
    workers: 0,
  });
  const expected = Date.UTC(2000, 9, 10, 20, 55, 36);
  expect([outputs.result[0].at, parseTime(text, dateFormat)]).toEqual([expected, expected]);
});

test('parseTime gives null for what is no time', () => {
  for (const text of ['', '-', '31/Feb/2000:13:55:36 -0700', '10/Oct/2000:13:55:36 -2500', '01/02/2000', undefined])
    expect(parseTime(text), text).toBeNull();
});
