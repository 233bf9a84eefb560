// Loads one of the engine's bundles with the bytecode that V8 made of it earlier, which spares every thread the
// compiling. Without a sound cache, or with one that V8 refuses, the bundle is simply compiled.
import { accessSync, constants, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { distPath } from '../../support/dist.js';

/** A cache file is the bytecode, and then its checksum. */
const CHECKSUM_BYTES = 4;

export class CachedBundle {
  private readonly path: string;
  /** It lies beside the bundle, so whoever can change it could change the bundle too. */
  private readonly cachePath: string;
  private readonly source: Buffer;
  private bytecode: Buffer | undefined;

  constructor(name: 'cli' | 'worker') {
    this.path = distPath(`${name}-bundle.cjs`);
    this.cachePath = distPath('.bytecode', `${name}-${process.version}-${process.platform}-${process.arch}`);
    this.source = readFileSync(this.path);
    this.bytecode = this.readCache();
  }

  /** A bundle is one function expression. Code that comes from a cache cannot use `import()`, so it is handed one. */
  run(): unknown {
    const module = { exports: {} };
    const body = this.compile().runInThisContext();
    body(module, createRequire(this.path), this.path, dirname(this.path), (url: string) => import(url));
    return module.exports;
  }

  /** Replaces a cache that is missing or unsound. It sets V8's flags, so only the command line may call it. */
  ensureCache(): void {
    // Options can change V8's flags, and the cache would then serve no run without them.
    if (this.bytecode || process.execArgv.length > 0 || process.env.NODE_OPTIONS) return;
    try {
      mkdirSync(dirname(this.cachePath), { recursive: true });
      accessSync(dirname(this.cachePath), constants.W_OK);
      this.bytecode = this.compileEagerly().createCachedData();
      this.writeCache(this.bytecode);
    } catch {
      // An installation that cannot be written to only starts more slowly.
    }
  }

  private compile(): Script {
    return new Script(this.source.toString(), { filename: this.path, cachedData: this.bytecode });
  }

  /** V8 normally compiles a function only when it is called. It refuses a cache that was saved under other flags. */
  private compileEagerly(): Script {
    const { setFlagsFromString } = process.getBuiltinModule('node:v8');
    setFlagsFromString('--no-lazy');
    try {
      return this.compile();
    } finally {
      setFlagsFromString('--lazy');
    }
  }

  /**
   * Covers what V8 does not check. It crashes on damaged bytecode, compares only the length of the source, and
   * puts the path that the bytecode was made at in stack traces.
   */
  private checksum(bytecode: Buffer): Buffer {
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32LE(crc32(bytecode, crc32(this.source, crc32(this.path))));
    return checksum;
  }

  private readCache(): Buffer | undefined {
    try {
      const cache = readFileSync(this.cachePath);
      const bytecode = cache.subarray(0, -CHECKSUM_BYTES);
      return this.checksum(bytecode).equals(cache.subarray(-CHECKSUM_BYTES)) ? bytecode : undefined;
    } catch {
      return undefined;
    }
  }

  private writeCache(bytecode: Buffer): void {
    const unfinished = join(dirname(this.cachePath), `.${process.pid}`);
    try {
      writeFileSync(unfinished, Buffer.concat([bytecode, this.checksum(bytecode)]));
      renameSync(unfinished, this.cachePath);
    } finally {
      rmSync(unfinished, { force: true });
    }
  }
}
