import { expect, test } from 'vitest';
import { millrace } from '../support/cli.js';
import { contents, folder } from '../support/scratch.js';

test.each([0, 2])('a trace on %i workers has every task, in spans that nest on named threads', async (workers) => {
  const out = folder();
  const args = `run failure-ranking data/drives.csv --partition-size 32KiB --workers ${workers}`.split(' ');
  const { code, stderr } = await millrace([...args, '--trace', `${out}/trace`, '--stats', `${out}/stats`]);
  expect(code, stderr).toBe(0);
  const [stats, { traceEvents }] = Object.values(contents(out)).map((text) => JSON.parse(text));
  const spans = traceEvents.filter(({ ph }) => ph === 'X');
  const named = traceEvents.filter(({ ph, name }) => ph === 'M' && name === 'thread_name').map(({ tid }) => tid);

  expect(spans.filter(({ cat }) => cat === 'map' || cat === 'reduce')).toHaveLength(
    stats.stages.flatMap(({ tasks }) => tasks).length,
  );
  expect(spans.filter(({ cat }) => cat === 'stage').map(({ name }) => name)).toEqual(
    stats.stages.map(({ name }) => name),
  );
  expect(spans[0]).toMatchObject({ name: 'failure-ranking', ts: 0, dur: Math.round(stats.time * 1000) });
  for (const span of spans) {
    const end = span.ts + span.dur;
    expect([span.pid, span.ts, span.dur].every((number) => Number.isInteger(number) && number >= 0)).toBe(true);
    expect(named).toContain(span.tid);
    expect(spans.filter(({ tid, ts, dur }) => tid === span.tid && ts > span.ts && ts < end && ts + dur > end)).toEqual(
      [],
    );
  }
});
