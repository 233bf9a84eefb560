import { compress } from '@bokuweb/zstd-wasm';
import { expect, test } from 'vitest';
import { Random } from '../../../src/cli/commands/generate/random.js';
import { heap, kernel, Scratch } from '../../../src/data/kernel/heap.js';
import { SLACK, ZSTD_WORK_BYTES } from '../../../src/data/kernel/layout.js';
import { loadZstd } from '../../../src/io/archives/zstd.js';

/** Stretches of noise from small and large alphabets, runs, counters and copies, to bring out each kind of block. */
function randomBytes(random) {
  const bytes = Buffer.alloc(1 + random.below(random.pick([20, 300, 5000, 50_000, 400_000])));
  const [longest, alphabet, kinds] = [
    random.pick([4, 40, 3000, 200_000]),
    random.pick([2, 12, 90, 256]),
    random.between(1, 5),
  ];
  for (let at = 0; at < bytes.length; ) {
    const [kind, back] = [(random.below(kinds) + alphabet) % 5, 1 + random.below(random.pick([8, at]))];
    for (const end = Math.min(bytes.length, at + 1 + random.below(longest)); at < end; at++) {
      if (kind < 2) bytes[at] = (kind ? random.fraction() : random.skewed()) * alphabet;
      else bytes[at] = kind === 2 ? (bytes[at - back] ?? 0) : kind === 3 ? back : (at >> 2) >> ((at & 3) * 8);
    }
  }
  return bytes;
}

/** Undefined if the kernel refuses it. It must never write beyond its slack. */
function inKernel(frame, size) {
  heap.reset();
  const start = new Scratch().store(frame);
  const [output, work] = [heap.allocate(size + 64), heap.allocate(ZSTD_WORK_BYTES + 64)];
  const guards = [output + size + SLACK, work + ZSTD_WORK_BYTES + SLACK].map((at) =>
    heap.bytes.subarray(at, at + 64).fill(7),
  );
  const isSound = kernel.decompressZstd(start, start + frame.length, output, size, work);
  expect(guards.every((guard) => guard.every((byte) => byte === 7))).toBe(true);
  return isSound ? Buffer.from(heap.bytes.subarray(output, output + size)) : undefined;
}

test('the kernel reads what zstd writes at any level, and takes a damaged frame only as zstd does', async () => {
  const { decompress } = await loadZstd();
  let refused = 0;
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 200); seed++) {
    const random = new Random(seed);
    const bytes = randomBytes(random);
    const frame = compress(bytes, random.pick([-3, 1, 3, 3, 9, 16]));
    expect(inKernel(frame, bytes.length)?.equals(bytes), `seed ${seed}`).toBe(true);
    expect(inKernel(frame.subarray(0, -1), bytes.length)).toBeUndefined();
    for (let round = 0; round < 10; round++) {
      const damaged = Buffer.from(frame);
      damaged[Math.floor((round % 2 ? random.skewed() : random.fraction()) * frame.length)] ^= 1 + random.below(255);
      const found = inKernel(damaged, bytes.length);
      if (!found) refused++;
      else if (!found.equals(bytes)) expect(found.equals(decompress(damaged, bytes.length)), `seed ${seed}`).toBe(true);
    }
  }
  expect(refused).toBeGreaterThan(500);
}, 100_000);
