// The kernel: plain functions over addresses. It never allocates; its callers own all memory.
export { countByte, results } from './bytes';
export { packKeys, packRecords, startCursors, unpackColumn } from './cells';
export { decodeNumbers, decodeText, decodeTimestamps } from './decode';
export { intern, lookUp, rehash } from './dictionary';
export { nearestCentroid } from './nearest';
export { copyRecords, findGroups, listRecords, orderByBucket } from './records';
export {
  addPairs,
  addSpreads,
  addTotals,
  countRows,
  countValues,
  keepLargest,
  keepSmallest,
  keepTop,
  mergeCounts,
  mergePairs,
  mergeSpreads,
  mergeTotals,
} from './reduce';
export { formatNumbers, joinCsv } from './render';
export { scan, selectRows } from './scan';
export { keysBefore, sortKeys } from './sort';
export { packSortKeys } from './sort-keys';
export {
  assignWindows,
  dropNullRows,
  gather,
  gatherEvery,
  hasNaN,
  listRows,
  orderByGroup,
  repeat,
  scale,
  splitAtZeros,
  splitText,
  totalLength,
  touch,
} from './vectors';
