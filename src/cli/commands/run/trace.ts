// A run in the Trace Event Format, which Perfetto and chrome://tracing open.
import type { RunStats, StageStats } from '../../../engine/stats.js';

interface TraceEvent {
  /** `X` is a span with a duration, and `M` describes a process or a thread. */
  readonly ph: 'X' | 'M';
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  readonly cat?: string;
  readonly ts?: number;
  readonly dur?: number;
  readonly args: object;
}

const PROCESS = 1;
/** Viewers take the thread with the process's own id for its main thread. Workers follow it. */
const DRIVER = PROCESS;

/** Spans on a thread must nest. Rounding both ends, and not the duration, keeps neighbours from overlapping. */
function span(tid: number, cat: string, name: string, start: number, time: number, args: object = {}): TraceEvent {
  const [ts, end] = [Math.round(start * 1000), Math.round((start + time) * 1000)];
  return { ph: 'X', name, cat, pid: PROCESS, tid, ts, dur: end - ts, args };
}

function describeThread(tid: number, name: string): TraceEvent[] {
  return [
    { ph: 'M', name: 'thread_name', pid: PROCESS, tid, args: { name } },
    { ph: 'M', name: 'thread_sort_index', pid: PROCESS, tid, args: { sort_index: tid } },
  ];
}

function stageSpans({ name, kind, start, time, tasks, ...figures }: StageStats): TraceEvent[] {
  return [
    span(DRIVER, 'stage', name, start, time, { ...figures, tasks: tasks.length }),
    ...tasks.map(({ worker, start, time, ...amounts }, task) =>
      span(DRIVER + worker, kind, name, start, time, { stage: figures.id, round: figures.round, task, ...amounts }),
    ),
  ];
}

export function traceText({ stages, ...run }: RunStats): string {
  const workers = new Set(stages.flatMap(({ tasks }) => tasks.map(({ worker }) => worker)));
  const last = stages.at(-1);
  const stagesEnd = last ? last.start + last.time : run.time;
  const events: TraceEvent[] = [
    { ph: 'M', name: 'process_name', pid: PROCESS, tid: DRIVER, args: { name: `millrace ${run.job}` } },
    ...describeThread(DRIVER, 'driver'),
    ...[...workers].flatMap((worker) =>
      describeThread(DRIVER + worker, run.workers === 0 ? 'tasks, in-process' : `worker ${worker}`),
    ),
    span(DRIVER, 'run', run.job, 0, run.time, run),
    span(DRIVER, 'driver', 'load and plan', 0, stages[0]?.start ?? run.time),
    ...stages.flatMap(stageSpans),
    span(DRIVER, 'driver', 'write', stagesEnd, run.time - stagesEnd),
  ];
  return `{"displayTimeUnit":"ms","traceEvents":[\n${events.map((event) => JSON.stringify(event)).join(',\n')}\n]}\n`;
}
