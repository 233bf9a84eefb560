import type { Job } from '../api/define-job.js';
import { type TestInputs, type TestOptions, withTrial } from './trial.js';

/**
 * Runs a job in this thread, and gives the rows of each output. Rows in memory are checked against the declared
 * columns as a file's would be. A timestamp or a date is milliseconds, a `Date` or text.
 */
export function testJob<Results>(job: Job<Results>, inputs: TestInputs, options: TestOptions = {}): Promise<Results> {
  return withTrial('testJob', job as Job, inputs, options, async (trial) => (await trial.run()).outputs as Results);
}
