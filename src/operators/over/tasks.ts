import { wholeBlock } from '../../data/shuffle/block.js';
import { sortedPieces } from '../../data/shuffle/divide.js';
import type { NodeOf } from '../contract/graph.js';
import type { StageInput } from '../contract/operator.js';
import type { TaskInput } from '../contract/task.js';
import { rangeBytes } from '../shared/sorted-runs.js';
import { type OverSource, reachOf } from './piece.js';

/** A part reads again the rows that its frames reach, so it is made long enough that those are at most so many times its own. */
const MAX_REACH_SHARE = 4;

/** All three stages cut the same pieces. Summaries and carries are one block for each part, in the parts' order. */
export function* overTasks({ phase }: OverSource, node: NodeOf<'over'>, input: StageInput): Generator<TaskInput> {
  const { blocks, tableBlocks } = input;
  if (blocks.length === 0) return;
  const [bytes, rows] = (['bytes', 'rows'] as const).map((size) => blocks.reduce((sum, block) => sum + block[size], 0));
  const { before, after } = reachOf(node);
  const pieces = sortedPieces(blocks, rangeBytes(input), ((before + after) * bytes) / rows / MAX_REACH_SHARE);
  const notes = tableBlocks.map(wholeBlock);
  let parts = 0;
  let firstPart = 0;
  for (const { slices, isPart, endsGroup } of pieces) {
    if (isPart) parts++;
    if (phase === 'add') {
      const task = { slices: slices(), tableSlices: isPart ? [notes[parts - 1]] : undefined };
      if (task.slices.length > 0) yield task;
    } else if (isPart && phase === 'summarize') {
      yield { slices: slices() };
    } else if (isPart && endsGroup) {
      yield { slices: notes.slice(firstPart, parts) };
      firstPart = parts;
    }
  }
}
