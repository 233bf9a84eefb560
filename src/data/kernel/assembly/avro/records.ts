// Walks the records of an Avro block, checks every length and index in them, and notes where the declared fields are.
// Each function gives the address after what it passed over, which is beyond `end` if that is damaged.
import {
  AVRO_ARRAY,
  AVRO_BYTES,
  AVRO_ENUM,
  AVRO_FIXED,
  AVRO_NULL,
  AVRO_RECORD,
  AVRO_UNION,
  AVRO_VARINT,
} from '../../layout';
import { DAMAGED, isSmall, readVarint, skipVarint } from './varint';

/** Items such as null take no bytes, so only this tells a damaged count of them. */
const MAX_EMPTY_ITEMS: u64 = 1 << 24;

function innerType(type: usize, index: u32): usize {
  return load<u32>(type + index * 4, 8);
}

function skipFields(type: usize, start: usize, end: usize): usize {
  let at = start;
  for (let field: u32 = 0; field < load<u32>(type, 4) && at <= end; field++)
    at = skipValue(inline.always(innerType(type, field)), at, end);
  return at;
}

function skipItems(type: usize, start: usize, end: usize): usize {
  let at = start;
  let emptyItems: u64 = 0;
  while (at <= end) {
    const count = readVarint(at);
    at = skipVarint(at);
    if (count === 0) break;
    // A negative count is followed by a size in bytes.
    if (count < 0 && at <= end) at = skipVarint(at);
    for (let left = <u64>abs(count); left > 0 && at <= end; left--) {
      const item = at;
      at = skipFields(type, item, end);
      if (at !== item) continue;
      emptyItems += left;
      if (emptyItems > MAX_EMPTY_ITEMS) return DAMAGED;
      break;
    }
  }
  return at;
}

function skipAny(type: usize, start: usize, end: usize): usize {
  const kind = <i32>load<u32>(type);
  if (kind === AVRO_ARRAY) return skipItems(type, start, end);
  if (kind === AVRO_RECORD) return skipFields(type, start, end);
  const number = <u64>readVarint(start);
  const at = skipVarint(start);
  if (at > end) return DAMAGED;
  if (kind === AVRO_BYTES) return number > <u64>(end - at) ? DAMAGED : at + <usize>number;
  if (number >= <u64>load<u32>(type, 4)) return DAMAGED;
  return kind === AVRO_ENUM ? at : skipValue(innerType(type, <u32>number), at, end);
}

/** Takes the common forms without a call. */
function skipValue(given: usize, start: usize, end: usize): usize {
  let type = given;
  let at = start;
  let byte = <u32>load<u8>(at);
  if (<i32>load<u32>(type) === AVRO_UNION && inline.always(isSmall(byte)) && byte >> 1 < load<u32>(type, 4)) {
    type = inline.always(innerType(type, byte >> 1));
    byte = load<u8>(++at);
  }
  const kind = <i32>load<u32>(type);
  // A branch lets the processor go on before it has loaded the size, which a sum would wait for.
  if (kind === AVRO_NULL) return at;
  if (kind === AVRO_FIXED) return at + load<u32>(type, 4);
  if (kind === AVRO_VARINT) return inline.always(skipVarint(at));
  if (kind === AVRO_BYTES && inline.always(isSmall(byte))) return at + 1 + (byte >> 1);
  return skipAny(type, at, end);
}

/** `lists` has an address for each field of the record. Unless that is 0, it takes where the field is in each row. */
export function indexAvroRecords(type: usize, lists: usize, start: usize, end: usize, from: u32, to: u32): usize {
  const fieldCount = load<u32>(type, 4);
  let at = start;
  for (let row = from; row < to; row++) {
    for (let field: u32 = 0; field < fieldCount; field++) {
      const list = load<u32>(lists + field * 4);
      if (list) store<u32>(list + row * 4, <u32>at);
      at = inline.always(skipValue(inline.always(innerType(type, field)), at, end));
      if (at > end) return 0;
    }
  }
  return at;
}

/** Where a field is within a sound value, or 0 if a union on the way holds no record. See `findAvroField`. */
function innerStart(outer: usize, start: usize, places: usize, depth: u32): usize {
  let type = outer;
  let at = start;
  for (let step: u32 = 1; step < depth; step++) {
    if (<i32>load<u32>(type) === AVRO_UNION) {
      type = inline.always(innerType(type, <u32>inline.always(readVarint(at))));
      at = inline.always(skipVarint(at));
    }
    if (<i32>load<u32>(type) !== AVRO_RECORD) return 0;
    const place = load<u32>(places + step * 4);
    for (let field: u32 = 0; field < place; field++)
      at = inline.always(skipValue(inline.always(innerType(type, field)), at, DAMAGED - 1));
    type = inline.always(innerType(type, place));
  }
  return at;
}

/**
 * `places` has the place of a field of the record, then of a field within that, and so on. `starts` says where the first
 * of them is in each row, and `to` takes where the last is.
 */
export function findAvroField(type: usize, places: usize, depth: u32, starts: usize, count: u32, to: usize): void {
  const outer = innerType(type, load<u32>(places));
  for (let row: u32 = 0; row < count; row++)
    store<u32>(to + row * 4, <u32>inline.always(innerStart(outer, load<u32>(starts + row * 4), places, depth)));
}
