// The keys that have been seen, as they are spelt. The kernel only collects them: JavaScript says what each means.
import {
  JSON_KEY_COUNT,
  JSON_KEY_INDEX,
  JSON_KEY_TEXT,
  JSON_KEY_TEXT_USED,
  JSON_KEYS,
  JSON_RUN_INDEX,
  JSON_RUNS,
  KEY_BYTES,
  KEY_CELL,
  KEY_DEPTH,
  KEY_IS_PARENT,
  KEY_LENGTH,
  KEY_NEW,
  KEY_PARENT,
  KEY_START,
} from '../../layout';
import { copy, equal, hash } from '../bytes';

const MAX_KEYS: u32 = (JSON_KEY_TEXT - JSON_KEYS) / KEY_BYTES;
const INDEX_MASK: u32 = (JSON_RUN_INDEX - JSON_KEY_INDEX) / 2 - 1;
/** Less what a copy overruns. */
const MAX_TEXT: u32 = JSON_RUNS - JSON_KEY_TEXT - 32;

export function keyAt(memory: usize, key: u32): usize {
  return memory + JSON_KEYS + key * KEY_BYTES;
}

function addKey(memory: usize, parent: u32, start: usize, length: u32): u32 {
  const key = load<u32>(memory, JSON_KEY_COUNT) + 1;
  const used = load<u32>(memory, JSON_KEY_TEXT_USED);
  if (key === MAX_KEYS || used + length > MAX_TEXT) return 0;
  store<u32>(memory, key, JSON_KEY_COUNT);
  store<u32>(memory, used + length, JSON_KEY_TEXT_USED);
  copy(memory + JSON_KEY_TEXT + used, start, length);
  const entry = keyAt(memory, key);
  store<u32>(entry, <u32>memory + JSON_KEY_TEXT + used, KEY_START);
  store<u32>(entry, length, KEY_LENGTH);
  store<u32>(entry, parent, KEY_PARENT);
  store<u32>(entry, load<u32>(keyAt(memory, parent), KEY_DEPTH) + 1, KEY_DEPTH);
  store<i32>(entry, KEY_NEW, KEY_CELL);
  store<u32>(entry, 0, KEY_IS_PARENT);
  return key;
}

/** The number of a key, which is added if need be. It is 0 if there is no room for that. */
export function findKey(memory: usize, parent: u32, start: usize, length: u32): u32 {
  let place = inline.always(hash(start, length)) + parent;
  while (true) {
    const slot = memory + JSON_KEY_INDEX + (place++ & INDEX_MASK) * 2;
    const key = <u32>load<u16>(slot);
    if (key === 0) {
      store<u16>(slot, addKey(memory, parent, start, length));
      return load<u16>(slot);
    }
    const entry = inline.always(keyAt(memory, key));
    const isAlike = load<u32>(entry, KEY_PARENT) === parent && load<u32>(entry, KEY_LENGTH) === length;
    if (isAlike && inline.always(equal(load<u32>(entry, KEY_START), start, length))) return key;
  }
}
