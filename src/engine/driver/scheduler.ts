// Carries out a plan: one stage after another, each with all the workers.

import { counting } from '../../api/counter.js';
import { decodeRows } from '../../data/codec/rows.js';
import { type Slice, sizeOf, wholeBlock } from '../../data/shuffle/block.js';
import { slicesByKey } from '../../data/shuffle/divide.js';
import type { BroadcastSource, Graph, NodeOf } from '../../operators/contract/graph.js';
import {
  type Exchange,
  exchangesReadBy,
  isLoop,
  type LoopPlan,
  type Plan,
  type Stage,
  targetsOf,
} from '../../operators/contract/plan.js';
import type { RunSetup } from '../../operators/contract/task.js';
import { MillraceError } from '../../support/errors.js';
import { jobError } from '../loader/user-frames.js';
import type { Runner } from '../runners/runner.js';
import { offerBroadcasts } from '../task/shared-values.js';
import type { Exchanges } from './exchanges.js';
import type { OpenInput } from './inputs.js';
import { PartitionSizer } from './partition-sizer.js';
import type { Recorder } from './recorder.js';
import { type SkippedRows, scanInput } from './scan.js';
import type { SharedData } from './shared-data.js';
import { plainInputs, stageInputs, taskBytesFor } from './stage-inputs.js';
import { StageRun } from './stage-run.js';

export interface Execution {
  readonly plan: Plan;
  readonly graph: Graph;
  readonly setup: RunSetup;
  readonly inputs: readonly OpenInput[];
  /** The most rows to read of the first input. */
  readonly limit?: number;
  /** Whether the partition size is the engine's to choose. */
  readonly resizePartitions: boolean;
  readonly runner: Runner;
  readonly exchanges: Exchanges;
  readonly shared: SharedData;
  readonly recorder: Recorder;
  readonly skipped: SkippedRows;
}

interface Round {
  readonly index: number;
  readonly slices: readonly Slice[];
}

async function runStage(stage: Stage, execution: Execution, round?: Round): Promise<void> {
  const { graph, setup, inputs, runner, exchanges, shared, recorder } = execution;
  const { source } = stage;
  for (const target of targetsOf(stage)) exchanges.startLane(target);
  const common = { setup, stage, values: await shared.values(stage.broadcasts), tables: await shared.tables(stage) };
  const run = new StageRun(common, runner, exchanges, recorder);
  if (source.op === 'scan') {
    const input = inputs.find(({ name }) => name === source.input) as OpenInput;
    recorder.startStage(stage, input.size);
    const { columns } = graph.nodes[source.node] as NodeOf<'scan'>;
    const limit = input === inputs[0] ? execution.limit : undefined;
    const sizer = execution.resizePartitions ? PartitionSizer.for(stage, input.size, setup.partitionBytes) : undefined;
    await scanInput(input, columns, run, execution.skipped, { limit, sizer });
  } else if (source.op === 'round') {
    const slices = round?.slices ?? [];
    recorder.startStage(stage, sizeOf(slices), round?.index);
    await run.runAll(plainInputs(slices, taskBytesFor(0, setup.partitionBytes) / 2));
  } else {
    recorder.startStage(stage, 'exchange' in source ? exchanges.sizeOf(source.exchange) : 0, round?.index);
    await run.runAll(stageInputs(source, graph, exchanges, setup.partitionBytes));
  }
  recorder.endStage();
}

/** The value of a round's key, which is the first cell of each of its records. */
async function roundKey([first]: readonly Slice[], rows: Exchange, { runner }: Execution): Promise<unknown> {
  const [row] = decodeRows(await runner.read(first), rows.columns.slice(0, 1));
  return row[rows.columns[0]];
}

async function runLoop(plan: LoopPlan, execution: Execution): Promise<void> {
  const { graph, setup, exchanges, shared, recorder } = execution;
  const { loop } = graph.nodes[plan.node] as NodeOf<'round'>;
  const stateId = (loop.state as BroadcastSource).id;
  const values = await shared.values(plan.broadcasts);
  /** Runs the job's own functions here in the driver, and shares the state that they give. */
  const advance = (next: () => unknown): unknown => {
    try {
      offerBroadcasts(graph, values);
      const state = counting(recorder.counters, next);
      if (state === undefined) throw new MillraceError('job', "A loop's init and update must each return the state.");
      shared.setState(stateId, state);
      return state;
    } catch (error) {
      throw jobError(error, setup.module || undefined);
    }
  };

  const blocks = exchanges.blocksOf(plan.rows);
  const byKey = loop.by === undefined ? undefined : slicesByKey(blocks, taskBytesFor(0, setup.partitionBytes) / 2);
  let state = advance(loop.init);
  let done = false;
  for (let index = 0; index < (byKey?.length ?? loop.rounds) && !done; index++) {
    const slices = byKey?.[index] ?? blocks.map(wholeBlock);
    for (const stage of plan.stages) await runStage(stage, execution, { index, slices });
    const { bytes } = await shared.small(plan.results, "The result of a loop's step");
    const round = byKey ? await roundKey(slices, plan.rows, execution) : index;
    state = advance(() => {
      // `update` may change the state in place.
      const previous = loop.until && structuredClone(state);
      const next = loop.update(state, [...decodeRows(bytes, plan.results.columns)], round);
      done = next !== undefined && (loop.until?.(next, previous) ?? false);
      return next;
    });
  }
  shared.setState(plan.finalState, state);
}

function exchangesUsedBy(part: Stage | LoopPlan, plan: Plan): Exchange[] {
  const broadcasts = part.broadcasts.flatMap((id) => plan.broadcasts.get(id) ?? []);
  if (!isLoop(part)) return [...broadcasts, ...exchangesReadBy(part)];
  return [...broadcasts, part.results, ...part.stages.flatMap((stage) => exchangesUsedBy(stage, plan))];
}

export async function runPlan(execution: Execution): Promise<void> {
  const { plan, exchanges, shared } = execution;
  const lastUse = new Map(
    plan.parts.flatMap((part) => exchangesUsedBy(part, plan).map((exchange) => [exchange, part] as const)),
  );
  for (const part of plan.parts) {
    await (isLoop(part) ? runLoop(part, execution) : runStage(part, execution));
    for (const [exchange, last] of lastUse) {
      if (last !== part) continue;
      exchanges.release(exchange);
      shared.forget(exchange);
    }
  }
}
