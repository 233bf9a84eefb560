// Every shipped job against its independent statement in scripts/reference, on awkward generated data.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { compareCsv } from '../../scripts/reference/compare.js';
import { runReference } from '../../scripts/reference/reference.js';
import { execute } from '../../src/engine/driver/execute.js';
import { loadJob } from '../../src/engine/loader/load-job.js';
import { root } from '../support/cli.js';
import { randomInts, runToFiles, shuffled } from '../support/run.js';
import { contents, file, folder } from '../support/scratch.js';

const next = randomInts(7);
const sample = (name) => join(root, 'data', name);
const fileOf = (lines) => file(`${lines.join('\n')}\n`);

function linesOf(name) {
  const bytes = readFileSync(sample(name));
  return `${name.endsWith('.gz') ? gunzipSync(bytes) : bytes}`.trimEnd().split('\n');
}

/** Few vaults and many failures make ties. The days run from March into April, with a gap. */
function drives() {
  const [header, ...lines] = linesOf('drives.csv');
  const temperature = header.split(',').indexOf('s194_temperature_celsius');
  const rows = lines
    .filter((line) => line !== header)
    .map((line) => {
      const cells = line.split(',');
      cells[0] = new Date(Date.UTC(2023, 2, [24, 25, 26, 27, 31, 32, 33, 35][next(8)])).toISOString().slice(0, 19);
      cells[3] = `${Number(next(6) === 0)}`;
      cells[4] = `${998 + next(13) * 2}`;
      if (next(4) === 0) cells[temperature] = '';
      return cells.join();
    });
  return fileOf([header, ...rows.slice(0, 600), header, ...rows.slice(600)]);
}

/** Berlin's clocks go back on the second day, and November starts on the seventh. House 3 is a twin of house 0. */
function plugs() {
  const start = Date.parse('2013-10-26T00:00Z') / 1000;
  const rows = Array.from({ length: 4000 }, (_, id) => {
    const [seconds, property, house] = [next(8 * 24 * 4) * 900 - next(2), Number(next(4) === 0), next(3)];
    const value = property === 1 ? next(250) : next(15) === 0 ? 0 : (seconds + 1 + next(900)) / 1024;
    const cells = [id, start + seconds, value, property, next(2), next(4) === 0 ? 1 : 0];
    return (house === 0 ? [0, 3] : [house]).map((each) => `${cells},${each}`);
  });
  return fileOf(shuffled(rows.flat()));
}

/** Events of one machine often share a time, and come in any sequence. */
function machineEvents() {
  const capacity = () => ['0.25', '0.5', '0.5', '1', ''][next(5)];
  return fileOf(Array.from({ length: 2000 }, () => `${next(30) * 1e9},${next(100)},${next(3)},p,${capacity()},0.5`));
}

const INPUTS = {
  drives: drives(),
  centroids: sample('centroids.csv'),
  ranges: sample('ranges.csv'),
  readings: plugs(),
  machine_events: machineEvents(),
  task_events: fileOf(shuffled(linesOf('task-events/part-00000-of-00002.csv.gz'))),
  text: fileOf(shuffled([...linesOf('text.txt').slice(0, 400), '"Été, été" ΟΔΟΣ İz e\u0301 ２ 𝒳 x_2'])),
  measurements: fileOf(
    shuffled([...linesOf('measurements.txt').slice(0, 3000), 'Half;-0.1', 'Half;-0.2', '２;-0.1', '２;0.0', '𝒳;1.0']),
  ),
};

/** The params to try for each job. */
const JOBS = {
  'vault-failures': [{}, { counts: '0,1' }],
  'failure-ranking': [{}, { top: '3' }],
  'vault-temperature': [
    { missing: 'moving-average' },
    {},
    { windows: '2d,7d,all', origin: 'epoch', vaults: '998,1010-1022', stddev: 'population' },
  ],
  'vault-ranking': [{}, { windows: '5d,all', origin: 'epoch', top: '2' }],
  'recent-failures': [{}, { days: '2', vaults: '1000,1004' }],
  'drive-clusters': [{}, { days: '2' }],
  'peak-load-houses': [{ threshold: '450' }, {}],
  'slot-consumption': [{}, { zone: 'Asia/Kolkata', zeros: 'keep' }],
  'tariff-ranking': [
    {},
    { zone: 'America/St_Johns', zeros: 'keep', 'high-days': 'sun,thu,fri', holidays: '2013-10-31' },
  ],
  'cpu-distribution': [{}],
  'maintenance-loss': [{}, { method: 'per-event' }],
  'tasks-per-job': [{}],
  'word-count': [{}],
  'station-temperatures': [{}],
};

async function inputsOf(name, params = {}) {
  const { job } = await loadJob(name, undefined);
  const given = { ...INPUTS, ...(params.days && { log_ranges: sample('log-ranges.csv') }) };
  return Object.fromEntries(Object.entries(given).filter(([input]) => input in job.inputs));
}

const cases = Object.entries(JOBS).flatMap(([job, tries]) => tries.map((params) => [job, params]));

test.each(cases)('%s with %j agrees with its reference', async (job, params) => {
  const [inputs, output] = [await inputsOf(job, params), folder()];
  await runReference(job, inputs, params, { output, threads: 1 });
  const expected = contents(output);
  for (const text of Object.values(expected)) expect(text.split('\n').length).toBeGreaterThan(2);
  for (const options of [{}, { partitionSize: 5000, memory: 1 }]) {
    const { files } = await runToFiles(job, { inputs, params, ...options });
    expect(Object.keys(files)).toEqual(Object.keys(expected));
    for (const name of Object.keys(expected)) expect(compareCsv(files[name], expected[name]), name).toBeUndefined();
  }
});

// Starting threads is most of the suite's time, so only some jobs get every number of them.
const THOROUGH = ['vault-failures', 'failure-ranking', 'vault-temperature', 'peak-load-houses', 'drive-clusters'];

test.each(Object.keys(JOBS))('%s gives the same bytes with any number of workers, and when it spills', async (job) => {
  const options = { inputs: await inputsOf(job), params: JOBS[job][0], partitionSize: '12KiB' };
  const alone = await runToFiles(job, options);
  for (const workers of THOROUGH.includes(job) ? [1, 2, 5] : [2]) {
    const { files, stats } = await runToFiles(job, { ...options, workers, memory: workers === 2 ? 1 : '2GiB' });
    expect(files).toEqual(alone.files);
    expect([stats.workers, stats.spills > 0, stats.counters]).toEqual([workers, workers === 2, alone.stats.counters]);
  }
});

test.each(['drive-clusters', 'vault-temperature', 'vault-ranking', 'failure-ranking'])(
  '%s parses the drives once',
  async (job) => {
    const { stats } = await execute(job, { inputs: await inputsOf(job), workers: 0 });
    expect(stats.stages.filter((stage) => stage.name === 'read drives').map((stage) => stage.rowsIn)).toEqual([1000]);
  },
);

test.each(Object.keys(JOBS))('%s gives headers alone for an input with no rows', async (job) => {
  const inputs = await inputsOf(job);
  const [first] = Object.keys(inputs);
  const { files: whole } = await runToFiles(job, { inputs });
  for (const text of first === 'drives' ? ['', linesOf('drives.csv')[0]] : ['', '\n']) {
    const { files } = await runToFiles(job, { inputs: { ...inputs, [first]: file(text) } });
    expect(Object.keys(files)).toEqual(Object.keys(whole));
    for (const [name, csv] of Object.entries(files)) {
      const [header, ...rows] = csv.trimEnd().split('\n');
      expect(header).toBe(whole[name].split('\n')[0]);
      // With no readings to move them, the centroids are those that were given.
      expect(rows).toHaveLength(name === 'centroids.csv' ? 50 : 0);
      expect(csv).not.toContain('NaN');
    }
  }
});

test.each([
  ['vault-failures', { counts: '999' }, 'date,vault_id,failures'],
  ['vault-temperature', { vaults: '1', windows: 'all' }, 'window_start,vault_id,count,mean,stddev'],
  ['recent-failures', { vaults: '1' }, 'date,vault_id,failures'],
  ['peak-load-houses', { threshold: '1e9' }, 'house_id'],
])('%s with %j keeps nothing, and gives its header', async (job, params, header) => {
  const { files } = await runToFiles(job, { inputs: await inputsOf(job), params });
  expect(Object.values(files)).toEqual([`${header}\n`]);
});
