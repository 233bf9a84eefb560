import type { Job } from '../api/define-job.js';
import type { OutputPlan } from '../operators/contract/plan.js';
import { MillraceError } from '../support/errors.js';
import { counted, quoted } from '../support/wording.js';
import { difference } from './compare.js';
import { type TestInputs, type TestOptions, withTrial } from './trial.js';

interface Variant {
  readonly partitionSize: number;
  readonly spilled: boolean;
}

/** A few parts and many, of the largest input, and a few of the smallest as far as that takes little time. */
function variantsFor(sizes: readonly number[]): Variant[] {
  const [smallest, largest] = [Math.min(...sizes), Math.max(...sizes)];
  const cuts = [largest / 2, largest / 7, Math.max(Math.min(largest / 40, smallest / 3), largest / 400)];
  const partitionSizes = [...new Set(cuts.map((bytes) => Math.max(1, Math.ceil(bytes))))];
  return partitionSizes.flatMap((partitionSize) => [false, true].map((spilled) => ({ partitionSize, spilled })));
}

/**
 * Like `testJob`, but it then runs the job again with its input cut in several ways, with and without spills and
 * shuffled joins, and rejects if an output changes. Rows may move in an output with no stated order, and numbers
 * that are not whole may differ by one part in a billion.
 */
export function checkJob<Results>(job: Job<Results>, inputs: TestInputs, options: TestOptions = {}): Promise<Results> {
  return withTrial('checkJob', job as Job, inputs, options, async (trial) => {
    let outputs: readonly OutputPlan[] = [];
    const whole = await trial.run({}, { onPlan: (plan) => ({ outputs } = plan) });
    for (const { partitionSize, spilled } of variantsFor([...trial.sizes, whole.stats.bytes])) {
      const cut = await trial.run(
        { partitionSize, memory: spilled ? 1 : undefined },
        { isolateTasks: true, maxTableBytes: spilled ? 0 : undefined },
      );
      for (const { name, ordered } of outputs) {
        const problem = difference(whole.outputs[name], cut.outputs[name], ordered);
        if (problem === undefined) continue;
        const how = `partitions of ${counted(partitionSize, 'byte')}${spilled ? ', spills and shuffled joins' : ''}`;
        throw new MillraceError(
          'job',
          `The job depends on how its input is cut. With ${how}, the output ${quoted(name)} ${problem}.\n` +
            'Look for a function that keeps state between rows, a merge that is not associative, or a take() of unsorted rows.',
        );
      }
    }
    return whole.outputs as Results;
  });
}
