// zstd (RFC 8878) as Parquet's writers use it: one frame, with no dictionary and no checksum.

import { ZSTD_BLOCK_BYTES, ZSTD_CODES, ZSTD_LITERALS, ZSTD_TABLES } from '../../layout';
import { copy } from '../bytes';
import { decodeFourStreams, decodeOneStream, readCodes } from './huffman';
import { readTables, runSequences, startSequences } from './sequences';

const MAGIC: u32 = 0xfd2fb528;
/** The kinds of a block, and of its literals. Literals of the fourth kind use the codes of an earlier block. */
const RAW: u32 = 0;
const REPEATED: u32 = 1;
const COMPRESSED: u32 = 2;

function fill(to: usize, byte: u8, length: u32): usize {
  for (let done: u32 = 0; done < length; done += 16) v128.store(to + done, i8x16.splat(byte));
  return to + length;
}

/** Gives the end of what it wrote, or 0 if the block is damaged. */
function decodeBlock(start: usize, end: usize, work: usize, output: usize, to: usize, limit: usize): usize {
  const header = load<u64>(start);
  const kind = <u32>header & 3;
  const form = (<u32>header >> 2) & 3;
  const codes = work + ZSTD_CODES;
  let literals = work + ZSTD_LITERALS;
  let size: u32;
  let at: usize;
  if (kind === RAW || kind === REPEATED) {
    size =
      form === 1 ? (<u32>header & 0xffff) >> 4 : form === 3 ? (<u32>header & 0xffffff) >> 4 : (<u32>header & 0xff) >> 3;
    const bytes = start + (form === 1 ? 2 : form === 3 ? 3 : 1);
    at = bytes + <usize>(kind === RAW ? size : <u32>1);
    if (size > <u32>ZSTD_BLOCK_BYTES || at >= end) return 0;
    if (kind === RAW) literals = bytes;
    else fill(literals, load<u8>(bytes), size);
  } else {
    const width = form < 2 ? 10 : form * 4 + 6;
    size = <u32>(header >> 4) & ((1 << width) - 1);
    let streams = start + ((4 + width * 2) >> 3);
    at = streams + (<u32>(header >> (4 + width)) & ((1 << width) - 1));
    if (size > <u32>ZSTD_BLOCK_BYTES || at >= end) return 0;
    if (kind === COMPRESSED) streams = readCodes(streams, at, codes);
    if (streams === 0 || load<u8>(codes) === 0) return 0;
    if (
      !(form === 0
        ? decodeOneStream(codes, streams, at, literals, size)
        : decodeFourStreams(codes, streams, at, literals, size))
    )
      return 0;
  }
  const lead = <u32>load<u8>(at);
  const count = lead < 128 ? lead : lead < 255 ? ((lead - 128) << 8) + load<u8>(at, 1) : <u32>load<u16>(at, 1) + 0x7f00;
  at += lead < 128 ? 1 : lead < 255 ? 2 : 3;
  const tables = work + ZSTD_TABLES;
  const stream = count > 0 ? readTables(at, end, tables) : at === end ? at : 0;
  return stream === 0 ? 0 : runSequences(stream, end, count, tables, literals, literals + size, output, to, limit);
}

/** False if the frame is damaged or of another kind, or does not hold `size` bytes. `work` has ZSTD_WORK_BYTES. */
export function decompressZstd(start: usize, end: usize, output: usize, size: u32, work: usize): bool {
  return decompressZstdWithin(start, end, output, size, work) === <i32>size;
}

/** The same for a frame of at most `room` bytes. Gives their number, or -1. */
export function decompressZstdWithin(start: usize, end: usize, output: usize, room: u32, work: usize): i32 {
  const flags = <u32>load<u8>(start, 4);
  if (load<u32>(start) !== MAGIC || flags & 0x0f) return -1;
  const isSingle = (flags >> 5) & 1;
  const sizeBytes: u32 = flags >> 6 ? 1 << (flags >> 6) : isSingle;
  const sizeAt = start + 6 - isSingle;
  const declared = (load<u64>(sizeAt) & (u64.MAX_VALUE >> (64 - sizeBytes * 8))) + (sizeBytes === 2 ? 256 : 0);
  const size = decodeBlocks(sizeAt + sizeBytes, end, output, output + room, work);
  return sizeBytes === 0 || declared === <u64>size ? size : -1;
}

function decodeBlocks(start: usize, end: usize, output: usize, limit: usize, work: usize): i32 {
  let at = start;
  let to = output;
  startSequences(work + ZSTD_TABLES);
  // No code has a length of 0, so this says that there are none yet.
  store<u8>(work + ZSTD_CODES, 0);
  while (at + 3 <= end) {
    const header = load<u32>(at) & 0xffffff;
    const kind = (header >> 1) & 3;
    const length = header >> 3;
    const bytes = at + 3;
    at = bytes + (kind === REPEATED ? 1 : length);
    if (at > end || kind > COMPRESSED || length > <u32>ZSTD_BLOCK_BYTES) return -1;
    if (kind === COMPRESSED) to = decodeBlock(bytes, at, work, output, to, limit);
    else if (to + length > limit) return -1;
    else to = kind === RAW ? copy(to, bytes, length) : fill(to, load<u8>(bytes), length);
    if (to === 0 || header & 1) return to !== 0 && at === end ? <i32>(to - output) : -1;
  }
  return -1;
}
