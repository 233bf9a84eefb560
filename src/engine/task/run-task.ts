import { threadId } from 'node:worker_threads';
import { counting } from '../../api/counter.js';
import { firstRows } from '../../data/batch/batch.js';
import { heap } from '../../data/kernel/heap.js';
import { readPartition } from '../../io/formats/text/read-text.js';
import { LimitedTally } from '../../io/input/limited-tally.js';
import { Tally } from '../../io/input/tally.js';
import { merge } from '../../operators/aggregate/merge.js';
import type { Graph } from '../../operators/contract/graph.js';
import type { Source } from '../../operators/contract/plan.js';
import { type Failure, now, type Task, type TaskResult } from '../../operators/contract/task.js';
import { type Processor, TaskContext } from '../../operators/contract/task-context.js';
import { joinBuckets } from '../../operators/join/join-table.js';
import { stored } from '../../operators/shared/read-records.js';
import { sorted } from '../../operators/sort/merge-runs.js';
import { toFailure } from './failure.js';
import { pipeline } from './pipeline.js';
import { offerBroadcasts } from './shared-values.js';

/** Thrown to stop a reader. */
const ENOUGH_ROWS = Symbol('enough rows');

/** Returns the number of records read. */
function readExchange(source: Exclude<Source, { op: 'scan' }>, next: Processor, context: TaskContext): number {
  switch (source.op) {
    case 'single':
      next.push({ length: 1, columns: new Map() });
      return 0;
    case 'merge':
      return merge(source, next, context);
    case 'sorted':
      return sorted(source, next, context);
    case 'join':
      return joinBuckets(source, next, context);
    default:
      return stored(source.exchange.columns, next, context);
  }
}

async function work(context: TaskContext, counters: Map<string, number>, tally: Tally | undefined): Promise<void> {
  const { task } = context;
  const { source, steps } = task.stage;
  const { limit = Infinity } = task;
  const next = pipeline(steps, context);
  if (source.op !== 'scan') {
    context.rows = counting(counters, () => readExchange(source, next, context));
  } else if (task.partition && tally) {
    await readPartition(task.partition, {
      columns: context.node<'scan'>(source.node).columns,
      limits: task.setup.limits,
      tally,
      emit(batch) {
        const wanted = firstRows(batch, limit - context.rows);
        context.rows += wanted.length;
        if (tally instanceof LimitedTally)
          tally.admitUpTo(context.rows < limit ? Infinity : limit === 0 ? -1 : wanted.origin?.(wanted.length - 1).line);
        if (wanted.length > 0) counting(counters, () => next.push(wanted));
        if (context.rows === limit) throw ENOUGH_ROWS;
      },
    }).catch((thrown) => thrown === ENOUGH_ROWS || Promise.reject(thrown));
    if (tally instanceof LimitedTally && context.rows < limit) tally.admitUpTo();
  }
  counting(counters, () => next.finish());
}

/**
 * Runs one task on this thread, which must run no other until it is done: they would share the heap. `enter` can
 * wrap the work in whatever will interrupt it.
 */
export async function runTask(
  task: Task,
  getGraph: () => Graph | Promise<Graph>,
  enter: (start: () => Promise<void>) => Promise<void> = (start) => start(),
): Promise<TaskResult> {
  let started = now();
  const counters = new Map<string, number>();
  const tally = task.partition && new (task.limit === undefined ? Tally : LimitedTally)(task.setup.badRows);
  let context: TaskContext | undefined;
  let failure: Failure | undefined;
  try {
    const graph = await getGraph();
    started = now();
    heap.reset();
    offerBroadcasts(graph, task.values);
    const fresh = new TaskContext(task, graph);
    context = fresh;
    await enter(() => work(fresh, counters, tally));
  } catch (error) {
    failure = toFailure(error);
  } finally {
    context?.writer.close();
  }
  return {
    blocks: context?.writer.blocks ?? [],
    rows: context?.rows ?? 0,
    counters,
    formulas: context?.formulas.found ?? 0,
    scan: tally?.report,
    failure,
    worker: threadId,
    started,
    ended: now(),
    shuffleTime: context?.shuffleTime ?? 0,
    attempts: 1,
  };
}
