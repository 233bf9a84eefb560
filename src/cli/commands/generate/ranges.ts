import { utf8 } from './byte-writer.js';
import type { Dataset } from './dataset.js';
import { SMART_COLUMNS } from './drive-models.js';
import { EMPTY, sampleReadings } from './fleet.js';

const SAMPLED_DRIVES = 20_000;
const LOG_SCALED = /^s(4|7|12|174|183|191|192|193)_/;

export interface ColumnRange {
  column: string;
  min: number;
  max: number;
  isLogScaled: boolean;
}

/** Measured on a sample, so, as with the real files, a large input has a few readings outside them. */
export function measureRanges(seed: number): ColumnRange[] {
  const measured = SMART_COLUMNS.map((column) => ({
    column,
    min: Infinity,
    max: 0,
    isLogScaled: LOG_SCALED.test(column),
  }));
  for (const readings of sampleReadings(seed, SAMPLED_DRIVES)) {
    measured.forEach((range, index) => {
      if (readings[index] === EMPTY) return;
      range.min = Math.min(range.min, readings[index]);
      range.max = Math.max(range.max, readings[index]);
    });
  }
  return measured;
}

export const ranges: Dataset = {
  description: 'The least and greatest value of each SMART column, for drive-clusters (fixed length)',
  defaultRows: SMART_COLUMNS.length,
  generate({ seed }) {
    const lines = measureRanges(seed).map(({ column, min, max }) => `${column},${min}.0,${max}.0\n`);
    return [utf8(`column,min,max\n${lines.join('')}`)];
  },
};

export const logRanges: Dataset = {
  description: 'The greatest value of each long-tailed SMART column, for drive-clusters (fixed length)',
  defaultRows: SMART_COLUMNS.filter((column) => LOG_SCALED.test(column)).length,
  generate({ seed }) {
    const logScaled = measureRanges(seed).filter((range) => range.isLogScaled);
    return [utf8(`column,max\n${logScaled.map(({ column, max }) => `${column},${max}.0\n`).join('')}`)];
  },
};
