// This build beside another checkout of Millrace, such as the last release.
import { resolve } from 'node:path';
import { checkSameBytes } from './answers.js';
import { CLI, type Contender, millrace, race } from './measure.js';
import { against, cost, printRow, startTable } from './report.js';
import type { Workload } from './workloads.js';

/** How far the ratio of two equal builds strays on a shared machine. */
const NOISE = 1.1;

export function compareBaseline(checkout: string | undefined, workloads: readonly Workload[], repeat: number): void {
  if (!checkout) throw new Error('Name a built checkout to compare with: --against FOLDER');
  const otherCli = resolve(checkout, 'dist/cli.js');
  startTable(
    `Beside ${checkout}, with the same bytes out at equal partition sizes: medians of ${repeat} runs`,
    'Workload',
    'This',
    'That',
    'Ratio',
    'Target',
  );
  for (const workload of workloads) {
    const both = (...flags: string[]): Contender[] => {
      const ours = millrace('millrace', workload.job, workload.input(), ...flags);
      const command = (output: string): string[] =>
        ours.command(output).map((word) => (word === CLI ? otherCli : word));
      return [ours, { name: 'baseline', command }];
    };
    // Builds may choose different partitions, which can move a float's last digits and the order of unsorted rows.
    const [ours, theirs] = race(both('--partition-size', '16MiB'), 1);
    checkSameBytes(ours.output, theirs.output);
    const [now, before] = race(both(), repeat);
    printRow(workload.name, cost(now), cost(before), ...against(now.seconds / before.seconds, 'at most', NOISE));
  }
}
