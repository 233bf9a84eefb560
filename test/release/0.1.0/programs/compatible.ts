// Today's declarations against the release's. What a program gives may widen, and what it gets may gain fields.
import type * as Now from 'millrace';
import type * as NowTesting from 'millrace/testing';
import type * as Then from '../declarations/index.js';
import type * as ThenTesting from '../declarations/testing.js';
import type { None } from './expect-type.js';

type Lost<Old, New> = Exclude<keyof Old, keyof New>;
type Row = { n: number };

export type Names = [
  None<Lost<typeof Then, typeof Now>>,
  None<Lost<typeof ThenTesting, typeof NowTesting>>,
  None<Lost<typeof Then.param, typeof Now.param>>,
  None<Lost<Then.Dataset<Row>, Now.Dataset<Row>> & string>,
  None<Lost<Then.Broadcast<Row>, Now.Broadcast<Row>>>,
  None<Lost<Then.Column<number>, Now.Column<number>>>,
  None<Lost<Then.Job, Now.Job> & string>,
  // An optional key that is gone would not stop the assignments below.
  None<Lost<Then.RunOptions, Now.RunOptions>>,
  None<Lost<Required<Then.RunOptions>['read'], Required<Now.RunOptions>['read']>>,
  None<Lost<Stage<Then.RunResult>, Stage<Now.RunResult>>>,
  None<Lost<Progress<Then.RunOptions>, Progress<Now.RunOptions>>>,
];

/** The compiler lets a call name options that do not exist, where their type is inferred or has become empty. */
export type Options = [
  None<Lost<Argument<typeof Then.defineJob, 0>['inputs'][string], Argument<typeof Now.defineJob, 0>['inputs'][string]>>,
  None<LostOption<typeof Then.timestamp, typeof Now.timestamp, 0>>,
  None<LostOption<typeof Then.variance, typeof Now.variance, 1>>,
  None<LostOption<typeof Then.stddev, typeof Now.stddev, 1>>,
  None<LostOption<Then.Column<number>['optional'], Now.Column<number>['optional'], 0>>,
  None<LostOption<Then.Dataset<Row>['mapGroups'], Now.Dataset<Row>['mapGroups'], 2>>,
];

type Argument<Fn, At extends number> = Fn extends (...args: infer Args) => unknown ? NonNullable<Args[At]> : never;
type LostOption<Old, New, At extends number> = Lost<Argument<Old, At>, Argument<New, At>>;
type Stage<Result extends { stats: { stages: unknown[] } }> = Result['stats']['stages'][number];
type Progress<Options extends { onProgress?(progress: never): void }> = Parameters<
  NonNullable<Options['onProgress']>
>[0];

export const options = (given: Then.RunOptions): Now.RunOptions => given;
export const result = (got: Now.RunResult): Then.RunResult => got;
export const progress = (got: Progress<Now.RunOptions>): Progress<Then.RunOptions> => got;
export const calendar = (got: typeof Now.calendar): typeof Then.calendar => got;
export const counter = (got: typeof Now.counter): typeof Then.counter => got;
export const nearestCentroid = (got: typeof Now.nearestCentroid): typeof Then.nearestCentroid => got;
export const error = (got: typeof Now.MillraceError): typeof Then.MillraceError => got;
