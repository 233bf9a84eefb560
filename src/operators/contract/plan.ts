// A plan is plain data: `explain` prints it, and any runner can carry it out.
import type { TypeName } from '../reducers/reducer.js';

export interface SchemaColumn {
  readonly name: string;
  readonly type?: TypeName;
}

/** The columns of a dataset, in order. It starts with REST if a function's results may hold others. */
export type Schema = readonly SchemaColumn[];

/** Rows on their way from the stages that write them to those that read them. */
export interface Exchange {
  readonly id: number;
  /**
   * `plain`: records in their order. `hashed`: in hash buckets. `sorted`: in sorted runs. `rounds`: in sorted runs
   * that are indexed at every key. `csv` and `jsonl`: the finished text of an output.
   */
  readonly layout: 'plain' | 'hashed' | 'sorted' | 'rounds' | 'csv' | 'jsonl';
  /** The cells of each record. */
  readonly columns: readonly string[];
}

/** Where a step writes. Several steps can share an exchange; its rows go lane by lane, then task by task. */
export interface Target {
  readonly exchange: Exchange;
  readonly lane: number;
}

/** `node` is the number of the graph node that holds the step's functions and settings. */
export type Step =
  /** `keeps` is the columns that later steps need. */
  | { readonly op: 'filter'; readonly node: number; readonly reads: string[]; readonly keeps: string[]; next: Step[] }
  | { readonly op: 'split'; readonly node: number; readonly keeps: string[]; next: Step[] }
  | { readonly op: 'dropNulls'; readonly node: number; readonly keeps: string[]; next: Step[] }
  | {
      readonly op: 'derive';
      readonly node: number;
      readonly reads: string[][];
      readonly copies: (string | undefined)[];
      next: Step[];
    }
  /** `gives` is the needed columns of the returned rows. `copies` maps some to the input columns that they equal. */
  | {
      readonly op: 'map';
      readonly node: number;
      readonly reads: string[];
      readonly gives: string[];
      readonly copies: [string, string][];
      next: Step[];
    }
  | { readonly op: 'flatMap'; readonly node: number; readonly reads: string[]; readonly gives: string[]; next: Step[] }
  | { readonly op: 'project'; readonly node: number; readonly from: string[]; readonly to: string[]; next: Step[] }
  | { readonly op: 'window'; readonly node: number; readonly keeps: string[]; next: Step[] }
  /** Probes here if the other side turns out small. Otherwise it shuffles its rows to the join's own stage. */
  | ({ readonly op: 'probe'; readonly shuffle: Target; next: Step[] } & Join)
  | ({ readonly op: 'combine'; readonly target: Target; readonly reads: string[][] } & Aggregate)
  | { readonly op: 'hash'; readonly target: Target; readonly keys: string[]; readonly dropNullKeys: boolean }
  | { readonly op: 'sort'; readonly target: Target; readonly node: number }
  | { readonly op: 'store'; readonly target: Target; readonly limit?: number }
  | { readonly op: 'render'; readonly target: Target; readonly schema: Schema; readonly output: string };

export type StepOf<Op extends Step['op']> = Extract<Step, { op: Op }>;

export interface Aggregate {
  readonly node: number;
  readonly keys: string[];
  /** The declared type of each reducer's column. */
  readonly types: (TypeName | undefined)[];
}

export interface Join {
  readonly node: number;
  /** The side that is put in a table. The other one, with the columns in `keeps`, looks its rows up there. */
  readonly build: Exchange;
  readonly keeps: string[];
}

export type Source =
  | { readonly op: 'scan'; readonly input: string; readonly node: number }
  | { readonly op: 'single' }
  | { readonly op: 'stored'; readonly exchange: Exchange; readonly limit?: number }
  | { readonly op: 'round'; readonly exchange: Exchange }
  | ({ readonly op: 'merge'; readonly exchange: Exchange } & Aggregate)
  | { readonly op: 'sorted'; readonly exchange: Exchange; readonly node: number; readonly gives: string[] }
  | ({ readonly op: 'join'; readonly exchange: Exchange } & Join);

export type SourceOf<Op extends Source['op']> = Extract<Source, { op: Op }>;

/** A source and the tree of steps that are fused onto it. It runs as one task for each part of the source. */
export interface Stage {
  id: number;
  readonly name: string;
  readonly source: Source;
  readonly steps: Step[];
  /** The broadcasts that its functions may read. */
  readonly broadcasts: number[];
}

export interface LoopPlan {
  /** The graph node for a round's rows, and the exchange that they are kept in. */
  readonly node: number;
  readonly rows: Exchange;
  readonly stages: Stage[];
  readonly results: Exchange;
  /** The broadcasts that `init` and `update` may read, and the one that holds the final state. */
  readonly broadcasts: number[];
  readonly finalState: number;
}

export interface OutputPlan {
  readonly name: string;
  readonly schema: Schema;
  readonly exchange: Exchange;
  readonly lanes: number;
  /** Whether the job stated an order for its rows. */
  readonly ordered: boolean;
}

export interface Plan {
  /** In the order in which they run. */
  readonly parts: (Stage | LoopPlan)[];
  /** The exchange that holds the rows of each broadcast of a dataset. */
  readonly broadcasts: Map<number, Exchange>;
  readonly outputs: OutputPlan[];
}

export function isLoop(part: Stage | LoopPlan): part is LoopPlan {
  return 'stages' in part;
}

export function stagesOf(plan: Plan): Stage[] {
  return plan.parts.flatMap((part) => (isLoop(part) ? part.stages : [part]));
}

export function* allSteps(steps: readonly Step[]): Generator<Step> {
  for (const step of steps) {
    yield step;
    if ('next' in step) yield* allSteps(step.next);
  }
}

export function targetsOf(stage: Stage): Target[] {
  return [...allSteps(stage.steps)].flatMap((step) =>
    'target' in step ? [step.target] : 'shuffle' in step ? [step.shuffle] : [],
  );
}

/** The exchanges that a stage reads, apart from broadcasts. */
export function exchangesReadBy({ source, steps }: Stage): Exchange[] {
  const builds = [source, ...allSteps(steps)].flatMap((part) => ('build' in part ? [part.build] : []));
  return 'exchange' in source ? [source.exchange, ...builds] : builds;
}
