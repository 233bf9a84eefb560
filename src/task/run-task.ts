import { threadId } from 'node:worker_threads';
import { firstRows } from '../batch/batch.js';
import { LimitedTally } from '../input/limited-tally.js';
import { readPartition } from '../input/read-partition.js';
import { Tally } from '../input/tally.js';
import { counting } from '../job/counter.js';
import type { Graph } from '../job/graph.js';
import { heap } from '../kernel/heap.js';
import type { Source } from '../plan/plan.js';
import { type Operator, TaskContext } from './context.js';
import { toFailure } from './failure.js';
import { pipeline } from './pipeline.js';
import { offerBroadcasts } from './shared-values.js';
import { merge } from './sources/merge.js';
import { sorted } from './sources/sorted.js';
import { stored } from './sources/stored.js';
import { joinBuckets } from './steps/join.js';
import { type Failure, now, type Task, type TaskResult } from './task.js';

/** Thrown to stop a reader. */
const ENOUGH_ROWS = Symbol('enough rows');

/** Returns the number of records read. */
function readExchange(source: Exclude<Source, { op: 'scan' }>, next: Operator, context: TaskContext): number {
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
          tally.settle(context.rows < limit ? Infinity : limit === 0 ? -1 : wanted.origin?.(wanted.length - 1).line);
        if (wanted.length > 0) counting(counters, () => next.push(wanted));
        if (context.rows === limit) throw ENOUGH_ROWS;
      },
    }).catch((thrown) => thrown === ENOUGH_ROWS || Promise.reject(thrown));
    if (tally instanceof LimitedTally && context.rows < limit) tally.settle();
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
