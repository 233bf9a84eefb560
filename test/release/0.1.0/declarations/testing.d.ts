import type { Job, Reducer, RunOptions } from './index.js';

/** For each of a job's inputs, its rows, or else the path of a file, folder or glob. */
type TestInputs = Record<string, readonly object[] | string>;

type TestOptions = Pick<RunOptions, 'params' | 'only'>;

/**
 * Like `testJob`, but it then runs the job again with its input cut in several ways, with and without spills and
 * shuffled joins, and rejects if an output changes. Rows may move in an output with no stated order, and numbers
 * that are not whole may differ by one part in a billion.
 */
declare function checkJob<Results>(job: Job<Results>, inputs: TestInputs, options?: TestOptions): Promise<Results>;

/**
 * Checks a reducer from `defineReducer` on these rows, and gives its result for them. It throws unless the state is
 * plain data, `init()` is an identity for `merge`, `merge` is associative, and merging the states of consecutive
 * rows gives the result of adding them all. Results are compared as in `checkJob`.
 */
declare function checkReducer<Row, Result>(reducer: Reducer<Row, Result>, rows: readonly NoInfer<Row>[]): Result;

/**
 * Runs a job in this thread, and gives the rows of each output. Rows in memory are checked against the declared
 * columns as a file's would be. A timestamp is milliseconds, a `Date` or text.
 */
declare function testJob<Results>(job: Job<Results>, inputs: TestInputs, options?: TestOptions): Promise<Results>;

export {
    checkJob,
    checkReducer,
    testJob,
};
