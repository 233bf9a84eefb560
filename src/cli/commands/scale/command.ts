import { BAD_ROW_FLAGS, type Command, JOB_FLAGS, READ_FLAGS, RESOURCE_FLAGS, value } from '../../flags.js';

const { workers: _, 'partition-size': __, ...OTHER_RESOURCES } = RESOURCE_FLAGS;

export const scale: Command = {
  usage: 'scale JOB [PATH...]',
  describe: 'Time a job on several numbers of workers, and say what limits it',
  flags: {
    'The runs': {
      workers: value('Worker counts, comma-separated (default: powers of two, and one for each core)'),
      'partition-size': value("Partition sizes to sweep, comma-separated (default: the engine's choice)"),
      repeat: value('Timed runs of each, after one warm-up (default 5)'),
      ceiling: {
        type: 'boolean',
        describe: 'Measure what separate processes gain side by side; --no-ceiling does not',
      },
      output: value('A folder for timings.csv, timings.json, speedup.svg and report.html'),
      format: value('The format in which each run writes its results, which are not kept (default csv)'),
    },
    'The job': JOB_FLAGS,
    'Reading (detected unless given)': { ...READ_FLAGS, 'on-bad-row': BAD_ROW_FLAGS['on-bad-row'] },
    Resources: OTHER_RESOURCES,
  },
  examples: [
    'scale vault-temperature drives.csv --workers 1,2,4 --repeat 5 --output scaling',
    'scale ./my-job.ts big.csv --partition-size 4MiB,16MiB,64MiB',
  ],
  async run(flags, signal) {
    await (await import('./run-scale.js')).runScale(scale, flags, signal);
  },
};
