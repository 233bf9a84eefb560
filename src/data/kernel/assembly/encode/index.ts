export { avroCells } from './avro';
export { internNumbers } from './dictionary';
export { writeCodes, writeLevels } from './hybrid';
export { findExtremes, writePlainInt32s, writePlainSpans } from './plain';
export { snappyCompress } from './snappy';
export { storeNumbers, storeTexts, surveyNumbers, widenUnits } from './values';
