import { readFileSync } from 'node:fs';
import { distPath } from '../../support/dist.js';
import { MAX_PAGES } from './layout.js';

/** Everything passes as numbers: addresses, counts, and booleans as 0 or 1. See `assembly/` for the meanings. */
type KernelFunction = (...values: (number | boolean)[]) => number;

/** Those of `assembly/encode/`. */
type EncodingFunction =
  | 'avroCells'
  | 'findAvroField'
  | 'findExtremes'
  | 'internNumbers'
  | 'snappyCompress'
  | 'storeNumbers'
  | 'storeTexts'
  | 'surveyNumbers'
  | 'widenUnits'
  | 'writeCodes'
  | 'writeLevels'
  | 'writePlainInt32s'
  | 'writePlainSpans';

/** Those of `assembly/parquet/`. */
type ParquetReading =
  | 'copyBytes'
  | 'countPresent'
  | 'daysToTimes'
  | 'decompressSnappy'
  | 'decompressZstd'
  | 'decompressZstdWithin'
  | 'divideNumbers'
  | 'joinByteStreams'
  | 'joinPrefixes'
  | 'pickEntries'
  | 'prefixedLength'
  | 'readBigEndians'
  | 'readFloats'
  | 'readInt32s'
  | 'readInt64s'
  | 'readInt96Times'
  | 'readLevels'
  | 'readTicks'
  | 'splitByteArrays'
  | 'spreadNulls'
  | 'startIndexes'
  | 'startPackedIndexes'
  | 'unpackDeltas';

export type Kernel = { results: { value: number } } & Record<
  | ParquetReading
  | EncodingFunction
  | 'addListedTotals'
  | 'addPairs'
  | 'addSpreads'
  | 'addTotals'
  | 'assignWindows'
  | 'clearlyNearest'
  | 'copyRecords'
  | 'countByte'
  | 'countCodeUnits'
  | 'countFormulas'
  | 'countJsonEscapes'
  | 'countListedRows'
  | 'countRows'
  | 'countValues'
  | 'decodeAvroNumbers'
  | 'decodeAvroText'
  | 'decodeJsonText'
  | 'decodeNumbers'
  | 'decodeScaled'
  | 'decodeText'
  | 'decodeTimestamps'
  | 'decodeUnixTimes'
  | 'dropNullRows'
  | 'endOfJsonValue'
  | 'findGroups'
  | 'findFixedKeys'
  | 'findKeys'
  | 'findWholes'
  | 'formatDecimals'
  | 'formatNumbers'
  | 'formatTimes'
  | 'frameStates'
  | 'gather'
  | 'gatherEvery'
  | 'hasNaN'
  | 'fixNumbers'
  | 'fixTexts'
  | 'indexAvroRecords'
  | 'indexJsonLines'
  | 'indexKeys'
  | 'indexWholes'
  | 'intern'
  | 'joinCsv'
  | 'joinJson'
  | 'joinTexts'
  | 'keepDecimals'
  | 'keepLargest'
  | 'keepSmallest'
  | 'keepTop'
  | 'keysBefore'
  | 'listByGroup'
  | 'listMatches'
  | 'listMisses'
  | 'listRecords'
  | 'listRows'
  | 'listRuns'
  | 'logLists'
  | 'logNumbers'
  | 'mergeCounts'
  | 'mergePairs'
  | 'mergeSpreads'
  | 'mergeTotals'
  | 'moveFixedKeys'
  | 'nearestCentroid'
  | 'orderByBucket'
  | 'orderByGroup'
  | 'packKeys'
  | 'packRecords'
  | 'packSortKeys'
  | 'quantiles'
  | 'rangeOfWholes'
  | 'rehash'
  | 'repeat'
  | 'scan'
  | 'scanLines'
  | 'selectRows'
  | 'resolveMisses'
  | 'sortKeys'
  | 'splitAtZeros'
  | 'splitText'
  | 'spreadCodes'
  | 'squeezeRecords'
  | 'startCursors'
  | 'toUnits'
  | 'totalLength'
  | 'touch'
  | 'unpackColumn'
  | 'unpackNumbers'
  | 'unpackWholes',
  KernelFunction
>;

export const PAGE_BYTES = 65536;

/** The memory is declared shared only because growing it then leaves earlier views valid. */
export function createKernel(): { kernel: Kernel; memory: WebAssembly.Memory } {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  const module = new WebAssembly.Module(readFileSync(distPath('kernel.wasm')));
  return { kernel: new WebAssembly.Instance(module, { env: { memory } }).exports as Kernel, memory };
}
