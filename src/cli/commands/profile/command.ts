import { BAD_ROW_FLAGS, type Command, JOB_FLAGS, READ_FLAGS, RESOURCE_FLAGS, value } from '../../flags.js';

const { workers: _, 'task-timeout': __, ...OTHER_RESOURCES } = RESOURCE_FLAGS;

export const profile: Command = {
  usage: 'profile JOB [PATH...]',
  describe: "Find where a job's time goes, with V8's profiler and Clinic",
  flags: {
    'The profiles': {
      tool: value('cpu, flame or doctor, comma-separated; each runs the job once (default: all that are installed)'),
      output: value('A folder for the profiles (default: profile)'),
      workers: value("Threads for cpu (default: one for each core). Clinic's tools run the tasks in-process"),
      format: value('The format in which each run writes its results, which are not kept (default csv)'),
    },
    'The job': JOB_FLAGS,
    'Reading (detected unless given)': { ...READ_FLAGS, 'on-bad-row': BAD_ROW_FLAGS['on-bad-row'] },
    Resources: OTHER_RESOURCES,
  },
  examples: ['profile ./my-job.ts big.csv', 'profile vault-temperature drives.csv --tool flame --limit 1000000'],
  async run(flags, signal) {
    await (await import('./run-profile.js')).runProfile(profile, flags, signal);
  },
};
