import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { compareCsv } from '../../../scripts/reference/compare.js';
import { run, temporaryFile } from './helpers.js';

const sample = (name) => fileURLToPath(new URL(`../../../data/${name}`, import.meta.url));
const samples = {
  drives: sample('drives.csv'),
  centroids: sample('centroids.csv'),
  ranges: sample('ranges.csv'),
  readings: sample('plugs.csv'),
  machine_events: sample('machine-events'),
  task_events: sample('task-events'),
  text: sample('text.txt'),
  measurements: sample('measurements.txt'),
};
const file = (...lines) => temporaryFile(`${lines.join('\n')}\n`);
const expectRows = (csv, ...rows) => expect(compareCsv(csv, [csv.split('\n')[0], ...rows].join('\n'))).toBeUndefined();

describe('on the samples', () => {
  test.each(
    `vault-failures failure-ranking vault-temperature vault-ranking recent-failures drive-clusters peak-load-houses
    slot-consumption tariff-ranking cpu-distribution maintenance-loss tasks-per-job word-count station-temperatures`.split(
      /\s+/,
    ),
  )('%s gives rows', async (job) => {
    for (const csv of Object.values(await run(job, samples))) expect(parse(csv).length).toBeGreaterThan(1);
  });

  test('only some houses peak', async () => {
    expectRows((await run('peak-load-houses', samples)).result, '0', '1', '3');
  });

  test('tariff scores are far enough apart for rounding not to change their order', async () => {
    const scores = parse((await run('tariff-ranking', samples)).result, { columns: true }).map((row) => row.score);
    for (let rank = 1; rank < scores.length; rank++) expect(scores[rank - 1] - scores[rank]).toBeGreaterThan(1e-9);
  });

  test.each([{}, { log_ranges: sample('log-ranges.csv') }])('many clusters get readings (%#)', async (extra) => {
    const rows = parse((await run('drive-clusters', { ...samples, ...extra })).counts, { columns: true });
    expect(new Set(rows.filter((row) => row.drives > 0).map((row) => row.cluster)).size).toBeGreaterThan(15);
  });
});

test('windows start at the first day of any vault, and gaps take the mean of earlier real readings', async () => {
  const header = 'date,vault_id,smart_194_raw';
  const drives = file(
    header,
    '2023-04-03,1000,',
    '2023-04-03,1000,10.0',
    header,
    '2023-04-02,1000,20',
    '2023-04-04,1000,',
    '2023-04-01,7,50',
  );
  const outputs = await run('vault-temperature', { drives }, { windows: '3d', missing: 'moving-average' });
  expectRows(outputs['3d'], `2023-04-01,1000,2,15,${Math.sqrt(50)}`, '2023-04-04,1000,1,15,');
});

test('failure jobs follow their params', async () => {
  const drives = file(
    'date,failure,vault_id',
    '2023-04-01,1.0,1.0',
    '2023-04-02,1,1',
    '2023-04-02,1,2',
    '2023-04-03,0,2',
  );
  expectRows((await run('vault-failures', { drives }, { counts: '0' })).result, '03-04-2023,2,0');
  const { result } = await run('recent-failures', { drives }, { days: '2', vaults: '1,5' });
  expectRows(result, '2023-04-02,1,1', '2023-04-03,1,2', '2023-04-04,1,1');
});

describe('plugs', () => {
  const work = (time, kwh) => `1,${Date.parse(time) / 1000},${kwh},0,3,2,1`;
  const lines = [
    // A Friday noon, then both of the hours that Berlin calls 02:00.
    work('2013-10-25T12:00+02:00', 1),
    work('2013-10-25T12:30+02:00', 0),
    work('2013-10-25T12:59+02:00', 9),
    work('2013-10-27T02:30+02:00', 10),
    work('2013-10-27T02:30+01:00', 12),
  ];

  test.each([
    [{}, 6],
    [{ zeros: 'keep' }, 7],
    [{ zone: 'UTC' }, 8],
    [{ holidays: '2013-10-25' }, -5],
    [{ 'high-days': 'sat,sun' }, -5],
  ])('the tariff score with %o is %d', async (params, score) => {
    expectRows((await run('tariff-ranking', { readings: file(...lines) }, params)).result, `1,2,3,2013-10,${score}`);
  });

  test('slots are in local time', async () => {
    expectRows((await run('slot-consumption', { readings: file(...lines) })).result, '1,0,2,0', '1,2,8,0');
  });
});

test('words are runs of letters, marks and digits, in lower case', async () => {
  const text = file('"Été, été"\tx_2\r', '', "#ΟΔΟΣ İz e\u0301's");
  const words = ['2', 'e\u0301', 'İz'.toLowerCase(), 's', 'x', 'ΟΔΟΣ'.toLowerCase()];
  expectRows((await run('word-count', { text })).result, 'été,2', ...words.map((word) => `${word},1`));
});

test('mistakes are errors', async () => {
  await expect(run('no-such-job', samples)).rejects.toThrow('no-such-job');
  await expect(run('failure-ranking', samples, { tpo: '3' })).rejects.toThrow('tpo');
  await expect(run('failure-ranking', {})).rejects.toThrow('drives');
  await expect(run('failure-ranking', { drives: file('model,failure', 'a,maybe') })).rejects.toThrow('maybe');
});
