import { TextVector, type Vector, valuesOf } from '../../data/batch/vector.js';

/** Puts a value that JavaScript has read into a vector of the kernel's. That becomes an array if it cannot hold it. */
export function withValue(vector: Vector, row: number, value: unknown): Vector {
  if (vector instanceof Float64Array && (value === null || typeof value === 'number')) {
    vector[row] = value ?? Number.NaN;
    return vector;
  }
  if (vector instanceof TextVector && value === null) {
    vector.spans.fill(0, row * 2, row * 2 + 2);
    return vector;
  }
  const values = valuesOf(vector);
  values[row] = value;
  return values;
}
