// Node 20 has no zstd of its own. This is the reference library, built as WebAssembly.

export interface Zstd {
  compress(bytes: Uint8Array): Uint8Array;
  /** Throws unless the frames hold exactly `size` bytes. */
  decompress(bytes: Uint8Array, size: number): Uint8Array;
}

/** zstd's own default. */
const LEVEL = 3;

/**
 * The library allocates what the first frame claims to hold. With an empty frame of unknown size in front, it
 * allocates what it is told, so that damage cannot ask for gigabytes and several frames are read as well as one.
 */
const EMPTY_FRAME = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0, 1, 0, 0);

async function load(): Promise<Zstd> {
  const { init, compress, decompress } = await import('@bokuweb/zstd-wasm');
  await init();
  return {
    compress: (bytes) => compress(bytes, LEVEL),
    decompress(bytes, size) {
      try {
        const plain = decompress(Buffer.concat([EMPTY_FRAME, bytes]), { defaultHeapSize: size });
        if (plain.length === size) return plain;
      } catch {
        // Its message speaks of compressing, and gives only a number.
      }
      throw new Error('the zstd data is damaged');
    },
  };
}

let loaded: Promise<Zstd> | undefined;

export function loadZstd(): Promise<Zstd> {
  loaded ??= load();
  return loaded;
}
