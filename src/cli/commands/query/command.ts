import { existsSync } from 'node:fs';
import { MillraceError } from '../../../support/errors.js';
import { type Command, JOB_FLAGS, operands, value } from '../../flags.js';
import { run } from '../run/command.js';

const EXAMPLE = `query data/drives.csv "rows.reduceByKey(['model'], { n: count() })"`;

const { 'The job': _, ...RUN_FLAGS } = run.flags;

export const query: Command = {
  usage: "query PATH... 'EXPRESSION'",
  describe: 'Answer a question about files. The expression has their "rows", and all that millrace exports',
  flags: {
    'The query': {
      types: value('NAME=TYPE,...: types in place of those that inspect suggests'),
      only: JOB_FLAGS.only,
      limit: value('Read only the first N rows'),
    },
    ...RUN_FLAGS,
  },
  examples: [EXAMPLE, `query app.log "rows.filter((row) => row.line.includes('ERROR'))"`],
  async run(flags, signal) {
    const paths = operands(flags);
    const expression = paths.pop()?.replace(/[\s;]+$/, '');
    if (!expression || paths.length === 0 || (expression !== 'rows' && existsSync(expression)))
      throw new MillraceError('usage', `Pass the files and then an expression in quotes, as in: millrace ${EXAMPLE}`);
    await (await import('./query.js')).answer(paths, expression, flags, signal);
  },
};
