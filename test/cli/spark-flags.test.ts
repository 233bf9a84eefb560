// What --runner spark does before there is any Spark. The rest is in test/cluster.
import { expect, test } from 'vitest';
import { millrace } from '../support/cli.js';
import { folder } from '../support/scratch.js';

test.each([
  [['--runner', 'spark'], {}, 'needs spark-submit, which is not on the PATH'],
  [['--runner', 'spark'], { SPARK_HOME: folder() }, 'which has no bin/spark-submit'],
  [['--runner', 'yarn'], {}, '--runner cannot be'],
  [['--master', 'local'], {}, 'need --runner spark'],
  [['--runner', 'spark', '--workers', '2'], {}, 'spark.cores.max'],
])('%j is wrong usage', async (flags, env, message) => {
  const args = ['run', 'word-count', 'data/text.txt', ...flags];
  const { code, stderr } = await millrace(args, { env: { PATH: folder(), ...env } });
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
