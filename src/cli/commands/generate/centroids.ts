import { COMMA, utf8, writeLines } from './byte-writer.js';
import type { Dataset, GenerateOptions } from './dataset.js';
import { SMART_COLUMNS } from './drive-models.js';
import { EMPTY, sampleReadings } from './fleet.js';
import { type ColumnRange, measureRanges } from './ranges.js';

export const centroids: Dataset = {
  description: 'Starting centroids for drive-clusters, one a row, each placed at a generated drive',
  defaultRows: 50,
  generate,
};

function generate({ rows, seed }: GenerateOptions): Iterable<Uint8Array> {
  const ranges = measureRanges(seed);
  const drives = sampleReadings(seed, rows);
  return writeLines(
    rows,
    (out, cluster) => {
      const readings: Float64Array = drives.next().value;
      out.integer(cluster).byte(COMMA);
      ranges.forEach((range, column) => {
        const position = scale(readings[column] === EMPTY ? 0 : readings[column], range);
        out.bytes(utf8(Number(position.toPrecision(7)).toExponential().replace('+', ''))).byte(COMMA);
      });
    },
    `cluster,${SMART_COLUMNS.join(',')},`,
  );
}

/** Log-scaled columns sit halfway between their two scalings, so one file serves with or without `log-ranges`. */
function scale(value: number, { min, max, isLogScaled }: ColumnRange): number {
  if (max === min) return 0;
  const linear = (value - min) / (max - min);
  return isLogScaled ? (linear + Math.log1p(value) / Math.log1p(max)) / 2 : linear;
}
