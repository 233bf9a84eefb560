import type { Batch } from '../batch/batch.js';
import { RowLoop } from '../batch/row-loop.js';
import type { Graph, GraphNode, NodeOf, Operation } from '../job/graph.js';
import { FormulaGuard } from '../output/cell-text.js';
import type { Target } from '../plan/plan.js';
import { BlockWriter } from '../shuffle/block-writer.js';
import { RecordBuffer } from '../shuffle/record-buffer.js';
import type { Task } from './task.js';

/** A step at work. It is pushed every batch, and then finished. */
export interface Operator {
  push(batch: Batch): void;
  finish(): void;
}

/** Loops outlive tasks, so that V8 optimises each once in a worker's life. */
const rowLoops = new WeakMap<GraphNode, Map<string, RowLoop>>();

/** What the steps of one task share. */
export class TaskContext {
  readonly writer: BlockWriter;
  readonly formulas: FormulaGuard;
  rows = 0;
  shuffleTime = 0;

  constructor(
    readonly task: Task,
    private readonly graph: Graph,
  ) {
    this.writer = new BlockWriter(task.spill);
    this.formulas = new FormulaGuard(task.setup.spreadsheet);
  }

  /**
   * A step writes a block when it holds this many bytes. That bounds a task's memory. It follows the partition
   * size and not the memory budget, since where partials are cut can move a float's last digit.
   */
  get blockBytes(): number {
    return Math.ceil(this.task.setup.partitionBytes / 2);
  }

  node<Op extends Operation['op']>(id: number): NodeOf<Op> {
    return this.graph.nodes[id] as NodeOf<Op>;
  }

  /** `part` tells apart the loops of a node that has several functions. */
  rowLoop(id: number, part: string, columns: readonly string[], body: string, fn?: unknown): RowLoop {
    const node = this.node(id);
    const loops = rowLoops.get(node) ?? new Map<string, RowLoop>();
    rowLoops.set(node, loops);
    const loop = loops.get(part) ?? new RowLoop(columns, body, fn);
    loops.set(part, loop);
    return loop;
  }

  recordBuffer({ exchange, lane }: Target): RecordBuffer {
    return new RecordBuffer(this.writer, { exchange: exchange.id, lane });
  }

  /** Counts the time of `work` as the shuffle's. */
  shuffling<Result>(work: () => Result): Result {
    const start = performance.now();
    const result = work();
    this.shuffleTime += performance.now() - start;
    return result;
  }
}

/** An operator that holds nothing back. */
export function passing(next: Operator, push: (batch: Batch) => void): Operator {
  return { push, finish: () => next.finish() };
}
