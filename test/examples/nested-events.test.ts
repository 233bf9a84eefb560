import { expect, test } from 'vitest';
import nestedEvents from '../../examples/nested-events.js';
import { testJob } from '../../src/testing/index.js';
import { duckdb, duckdbParquet } from '../io/formats/helpers.js';
import { randomInts } from '../support/run.js';
import { file } from '../support/scratch.js';

test('nested-events agrees with DuckDB, from JSON Lines and from Parquet', async () => {
  const next = randomInts(1);
  const commit = () => ({ message: ['Fix "it"', 'fixes é', 'Add a fix'][next(3)], distinct: next(4) > 0 });
  const event = () => ({
    type: next(3) ? 'PushEvent' : 'WatchEvent',
    actor: next(10) ? { id: next(99), login: `user${next(30)}` } : null,
    repo: { name: `repo${next(50)}` },
    payload: next(5) ? { commits: Array.from({ length: next(4) }, commit) } : { action: 'started' },
  });
  const lines = file(Array.from({ length: 1000 }, () => `${JSON.stringify(event())}\n`).join(''), 'events.jsonl');
  const expected = await duckdb(`
    select actor.login as login, count(*)::int as commits, count_if(c.message ilike 'fix%')::int as fixes,
      count(distinct repo.name)::int as repos
    from '${lines}', unnest(payload.commits) t(c)
    where type = 'PushEvent' and actor.login is not null and c."distinct"
    group by all order by commits desc, login`);
  expect(expected).toHaveLength(30);
  for (const events of [lines, await duckdbParquet(`from '${lines}'`)])
    expect((await testJob(nestedEvents, { events })).result).toEqual(expected);
});
