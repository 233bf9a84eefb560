// Inputs larger than memory. These need about 15 GB of disk.
import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { checkSameBytes } from './answers.js';
import { drives, generated, groupby, randomGraph } from './data.js';
import { millrace, race } from './measure.js';
import { against, cost, printRow, startTable } from './report.js';
import { h2oJob } from './workloads.js';

const CAP = ['--memory', '512MiB'];
const MAX_MEBIBYTES = 640;

export async function measureMemory(repeat: number): Promise<void> {
  startTable(`Memory: median times of ${repeat} runs, and the highest peak`, 'What', 'Measured', 'Figure', 'Target');

  const [free, capped] = race(
    [millrace('free', h2oJob('q10'), groupby()), millrace('capped', h2oJob('q10'), groupby(), ...CAP)],
    repeat,
  );
  checkSameBytes(free.output, capped.output);
  printRow('H2O q10 under 512 MiB, peak MiB', cost(capped), ...against(capped.mebibytes, 'at most', MAX_MEBIBYTES, 0));
  printRow(
    'The same, time over that with no cap',
    `${cost(capped)} / ${cost(free)}`,
    ...against(capped.seconds / free.seconds, 'at most', 2),
  );

  const [keys] = race(
    [millrace('keys', resolve('scripts/bench/jobs/many-keys.ts'), generated('groupby', 20_000_000), ...CAP)],
    1,
  );
  const [found] = readFileSync(join(keys.output, 'result.csv'), 'utf8').split('\n')[1].split(',');
  printRow(
    `${found} distinct keys under 512 MiB, peak MiB`,
    cost(keys),
    ...against(keys.mebibytes, 'at most', MAX_MEBIBYTES, 0),
  );

  const large = generated('groupby', 43_000_000);
  const [sortFree, sort] = race(
    [millrace('sort-free', h2oJob('sort'), large), millrace('sort', h2oJob('sort'), large, ...CAP)],
    1,
  );
  checkSameBytes(sortFree.output, sort.output);
  const size = (statSync(large).size / 2 ** 20).toFixed(0);
  printRow(
    `A sort of ${size} MiB under 512 MiB, peak MiB`,
    `${cost(sort)}; no cap ${cost(sortFree)}`,
    ...against(sort.mebibytes, 'at most', MAX_MEBIBYTES, 0),
  );

  // With so few edges for each node, paths are long, and the labels take about 30 rounds to settle.
  const graph = randomGraph(5_000_000, 4_000_000);
  const [components] = race([millrace('components', resolve('examples/connected-components.ts'), graph, ...CAP)], 1);
  printRow(
    'Connected components of 5 million edges under 512 MiB, peak MiB',
    cost(components),
    ...against(components.mebibytes, 'at most', MAX_MEBIBYTES, 0),
  );

  for (const job of ['vault-failures', 'vault-temperature']) {
    const [tenfold, usual] = race(
      [millrace('tenfold', job, generated('drives', 30_000_000)), millrace('usual', job, drives())],
      repeat,
    );
    const both = `${cost(tenfold)} / ${cost(usual)}`;
    printRow(
      `${job}, time on 30 million rows over 3 million`,
      both,
      ...against(tenfold.seconds / usual.seconds, 'at most', 11),
    );
    printRow('The same, peak MiB on 30 million rows', cost(tenfold), ...against(tenfold.mebibytes, 'at most', 200, 0));
  }
}
