import { MillraceError } from '../../../support/errors.js';
import { type Command, last, READ_FLAGS, required, runOptions, value } from '../../flags.js';
import { say } from '../../terminal.js';

const EXAMPLE = 'new my-job --from data/drives.csv';

/** A new job has the file's own names. */
const { column: _, ...READING } = READ_FLAGS;

export const newJob: Command = {
  usage: 'new NAME --from FILE',
  describe: "Write NAME.ts, a job with a file's columns, and a test beside it",
  flags: {
    'The job': { from: value('The file, folder or glob to take columns and types from') },
    'Reading (detected unless given)': { ...READING, 'on-bad-row': value('fail (the default) or skip') },
  },
  examples: [EXAMPLE],
  async run(flags, signal) {
    const [name, ...others] = required(flags, 'the job', EXAMPLE);
    const from = last(flags, 'from');
    if (from === undefined || others.length > 0)
      throw new MillraceError('usage', `Pass one name and --from FILE, as in: millrace ${EXAMPLE}`);
    const { scaffold } = await import('./scaffold.js');
    const { nextSteps } = await import('./next-steps.js');
    const written = await scaffold(name, from, { ...runOptions(flags), signal });
    for (const warning of written.warnings) say(`Warning: ${warning}`);
    say(
      nextSteps(
        written,
        from,
        Object.entries(flags).filter(([flag]) => flag !== '_' && flag !== 'from'),
      ),
    );
  },
};
