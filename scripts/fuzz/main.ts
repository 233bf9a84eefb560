// npm run fuzz -- [--seconds 600] [--seed 1]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { fuzzOnce } from './reader-fuzz.js';

const { values } = parseArgs({
  options: { seconds: { type: 'string', default: '600' }, seed: { type: 'string', default: '1' } },
});
const folder = mkdtempSync(join(tmpdir(), 'millrace-fuzz-'));
const deadline = Date.now() + Number(values.seconds) * 1000;
const files = { sound: 0, 'bad rows': 0, refused: 0 };
let seed = Number(values.seed);
try {
  for (; Date.now() < deadline; seed++) files[await fuzzOnce(seed, folder)]++;
} finally {
  rmSync(folder, { recursive: true });
}
console.log(`The readers agree on seeds ${values.seed} to ${seed - 1}:`, files);
