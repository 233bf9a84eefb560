// Millrace against itself: users' own functions, k-means, worker counts and start-up.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunStats } from '../../src/engine/stats.js';
import { checkSameAnswers, checkSameBytes } from './answers.js';
import { drives, groupby, measurements } from './data.js';
import { median, millrace, race, WORK } from './measure.js';
import { against, cost, printRow, startTable } from './report.js';
import { h2oJob } from './workloads.js';

export async function measureEngine(repeat: number): Promise<void> {
  startTable(`The engine against itself: medians of ${repeat} runs`, 'What', 'Measured', 'Figure', 'Target');

  const [builtIn, custom] = race(
    [millrace('built-in', h2oJob('q1'), groupby()), millrace('custom', h2oJob('q1-custom'), groupby())],
    repeat,
  );
  await checkSameAnswers(builtIn.output, custom.output);
  printRow(
    'H2O q1 with map and defineReducer, over sum()',
    `${cost(custom)} / ${cost(builtIn)}`,
    ...against(custom.seconds / builtIn.seconds, 'at most', 2),
  );

  const inputs = ['--input', 'centroids=data/centroids.csv', '--input', 'ranges=data/ranges.csv'];
  const [plain, clusters] = race(
    [
      millrace('temperature', 'vault-temperature', drives()),
      millrace('clusters', 'drive-clusters', drives(), ...inputs),
    ],
    repeat,
  );
  printRow(
    'drive-clusters over vault-temperature',
    `${cost(clusters)} / ${cost(plain)}`,
    ...against(clusters.seconds / plain.seconds, 'at most', 15),
  );

  const statsFiles: string[] = [];
  const stations = ['station-temperatures', measurements()];
  const keepingStats = (output: string): string[] => {
    statsFiles.push(join(WORK, `stats-${statsFiles.length}.json`));
    return millrace('two', ...stations, '--stats', statsFiles[statsFiles.length - 1]).command(output);
  };
  const [one, two] = race(
    [millrace('one', ...stations, '--workers', '1'), { name: 'two', command: keepingStats }],
    repeat,
  );
  checkSameBytes(one.output, two.output);
  printRow(
    'station-temperatures, 1 worker over 2',
    `${cost(one)} / ${cost(two)}`,
    ...against(one.seconds / two.seconds, 'at least', 1.7),
  );
  const thrice = [...stations, measurements(), measurements()];
  const [longOne, longTwo] = race([millrace('one', ...thrice, '--workers', '1'), millrace('two', ...thrice)], repeat);
  printRow(
    'The same with the file read three times, so that start-up counts less',
    `${cost(longOne)} / ${cost(longTwo)}`,
    ...against(longOne.seconds / longTwo.seconds, 'at least', 1.7),
  );
  const runs = statsFiles.map((file): RunStats => JSON.parse(readFileSync(file, 'utf8')));
  const driverTime = median(runs.map((run) => run.driverTime));
  const time = median(runs.map((run) => run.time));
  printRow(
    "The driver's share of the shorter run after start-up, in percent",
    `${driverTime.toFixed(0)} ms / ${time.toFixed(0)} ms`,
    ...against((100 * driverTime) / time, 'at most', 3),
  );

  const idle = { name: 'node', command: () => [process.execPath, '--eval', '0'] };
  const [tiny, node] = race([millrace('tiny', 'vault-failures', 'data/drives.csv'), idle], repeat * 4);
  printRow(
    'A file of 1,000 rows, in milliseconds',
    `${cost(tiny)}; Node alone ${cost(node)}`,
    ...against(tiny.seconds * 1000, 'at most', 250, 0),
  );
}
