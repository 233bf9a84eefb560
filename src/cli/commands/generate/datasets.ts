import { centroids } from './centroids.js';
import type { Dataset } from './dataset.js';
import { drives } from './drives.js';
import { groupby } from './groupby.js';
import { machineEvents } from './machine-events.js';
import { measurements } from './measurements.js';
import { plugs } from './plugs.js';
import { logRanges, ranges } from './ranges.js';
import { taskEvents } from './task-events.js';
import { text } from './text.js';

export type { Dataset, GenerateOptions } from './dataset.js';

export const datasets: Record<string, Dataset> = {
  drives,
  centroids,
  ranges,
  'log-ranges': logRanges,
  plugs,
  'machine-events': machineEvents,
  'task-events': taskEvents,
  text,
  measurements,
  groupby,
};
