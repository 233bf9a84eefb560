import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import dailyPartitions from '../../examples/daily-partitions.js';
import tfIdf from '../../examples/tf-idf.js';
import { runJob } from '../../src/index.js';
import { duckdb } from '../io/formats/helpers.js';
import { csvOf, randomInts } from '../support/run.js';
import { folder } from '../support/scratch.js';

test('tf-idf agrees with DuckDB', async () => {
  const next = randomInts(1);
  const words = 'the The a river, mill wheel. stone grain flour café water race'.split(' ');
  const line = () => Array.from({ length: 1 + next(4) }, () => words[next(1 + next(words.length))]).join(' ');
  const texts = folder(
    Object.fromEntries([...'abcdef'].map((name) => [`${name}.txt`, Array.from({ length: 9 }, line).join('\n')])),
  );
  const expected = await duckdb(`
    with words as (select filename as document, unnest(regexp_extract_all(lower(content), '\\pL+')) as word from read_text('${texts}/*')),
    uses as (select document, word, count(*) as uses from words group by all),
    scores as (select document, word,
      uses / sum(uses) over (partition by document) * ln(6 / count(*) over (partition by word)) as score from uses)
    from scores qualify row_number() over (partition by document order by score desc, word) <= 3
    order by document, score desc, word`);
  const { outputs } = await runJob(tfIdf, { inputs: { texts }, params: { top: 3 }, workers: 0 });
  expect(expected).toHaveLength(18);
  expect(outputs.result).toEqual(expected.map((row) => ({ ...row, score: expect.closeTo(row.score, 12) })));
});

test('daily-partitions agrees with DuckDB, and a later run leaves no stale day', async () => {
  const next = randomInts(2);
  const ordersOn = (day) =>
    Array.from({ length: 40 }, (_, index) => ({
      id: day * 20 + index,
      placed: `2024-03-0${day - next(2)}T1${next(9)}:00:00`,
      country: ['NO', "Côte d'Ivoire", 'a/b', null][next(4)],
      cents: next(9000),
    }));
  const incoming = folder(
    Object.fromEntries([2, 3, 4].map((day) => [`exported=2024-03-0${day}/orders.csv`, csvOf(ordersOn(day))])),
  );
  const output = folder();
  for (const since of ['2024-03-01', '2024-03-04']) {
    const options = { output, format: 'parquet', partitionBy: ['day', 'country'], workers: 0 };
    await runJob(dailyPartitions, { inputs: { exports: incoming }, params: { since }, ...options });
    const found = await duckdb(`
      select id, epoch(placed) as placed, cents, source, day, nullif(country, '__HIVE_DEFAULT_PARTITION__') as country
      from '${output}/orders/*/*/*.parquet' order by id`);
    const expected = await duckdb(`
      select id, epoch(placed) as placed, cents, filename as source, placed::date as day, country
      from read_csv('${incoming}/*/*', filename = true) where exported >= '${since}'
      qualify row_number() over (partition by id order by exported desc) = 1 order by id`);
    expect(expected.length).toBeGreaterThanOrEqual(40);
    expect(found).toEqual(expected);
  }
  expect(readdirSync(join(output, 'orders'))).toEqual(['day=2024-03-03', 'day=2024-03-04']);
});
