// Builds a random job over every step, and compares the engine's answer with that of an interpreter on plain arrays.
import { Random } from '../../src/cli/commands/generate/random.js';
import { check, type Outcome, sourceOf, type Variant } from './pipelines/check.js';
import { csvOf } from './pipelines/inputs.js';
import { type Expected, expectedOf, type Program, randomProgram } from './pipelines/program.js';
import { shrink } from './pipelines/shrink.js';

type Failure = Exclude<Outcome, string>;

function randomVariants(random: Random): Variant[] {
  const many = (): number => random.pick([2, 3, 7, 20]);
  const toss = (): boolean => random.chance(0.5);
  const format = random.pick(['csv', 'jsonl'] as const);
  return [
    { hidden: 'none', partitions: 1, spills: false, shuffledJoins: false },
    { hidden: 'none', partitions: many(), spills: true, shuffledJoins: true },
    { hidden: 'all', partitions: many(), spills: toss(), shuffledJoins: toss(), streamed: toss() },
    {
      hidden: random.pick(['none', 'all', 'every other']),
      partitions: random.pick([1, 3]),
      spills: toss(),
      shuffledJoins: toss(),
      format,
      folders: random.chance(0.2),
    },
  ];
}

async function report(
  seed: number,
  program: Program,
  variant: Variant,
  first: Failure,
  folder: string,
): Promise<string> {
  let failure = first;
  const small = await shrink(program, async (smaller) => {
    let expected: Expected;
    try {
      expected = expectedOf(smaller);
    } catch {
      // Without what was dropped, the job has no specified answer, or makes no sense.
      return false;
    }
    const outcome = await check(smaller, expected, variant, folder);
    if (typeof outcome === 'string' || outcome.kind !== first.kind) return false;
    failure = outcome;
    return true;
  });
  const inputs = Object.entries(small.inputs).filter(([, rows]) => rows.length > 0);
  return [
    `The engine and the interpreter disagree on seed ${seed}, with ${JSON.stringify(variant)}.`,
    sourceOf(small, variant),
    ...inputs.map(([name, rows]) => `${name}.csv:\n${csvOf(rows).trimEnd()}`),
    failure.detail,
  ].join('\n\n');
}

/** Throws if the two disagree. Otherwise it says how they agreed, and which steps and reducers the job had. */
export async function fuzzPipeline(seed: number, folder: string): Promise<{ outcome: string; entries: string[] }> {
  const random = new Random(seed);
  const program = randomProgram(random);
  const expected = expectedOf(program);
  const outcomes: string[] = [];
  for (const variant of randomVariants(random)) {
    const outcome = await check(program, expected, variant, folder);
    if (typeof outcome !== 'string') throw new Error(await report(seed, program, variant, outcome, folder));
    outcomes.push(outcome);
  }
  return { outcome: outcomes[0], entries: program.statements.flatMap(({ entries }) => entries) };
}
