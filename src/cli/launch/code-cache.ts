// Loads one of the engine's bundles with the bytecode that V8 made of it earlier. Compiling it anew in every thread
// would take a tenth of a short run. Without a cache, or with one that V8 refuses, the bundle is simply compiled.
import { accessSync, constants, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { distPath } from '../../support/dist.js';

/** Set by the build. V8 itself compares only the length of a source with what a cache was made from. */
declare const BUILD_DIGEST: string;

const BUNDLES = ['cli', 'worker'] as const;
type Bundle = (typeof BUNDLES)[number];

/** It lies beside the bundles, so whoever can change it could change them too. */
function cachePath(bundle: Bundle): string {
  return distPath('.bytecode', `${bundle}-${BUILD_DIGEST}-${process.version}-${process.platform}-${process.arch}`);
}

function bundlePath(bundle: Bundle): string {
  return distPath(`${bundle}-bundle.cjs`);
}

function compile(bundle: Bundle, cachedData?: Buffer): Script {
  return new Script(readFileSync(bundlePath(bundle), 'utf8'), { filename: bundlePath(bundle), cachedData });
}

function readCache(bundle: Bundle): Buffer | undefined {
  try {
    return readFileSync(cachePath(bundle));
  } catch {
    return undefined;
  }
}

/** A bundle is one function expression. Code that comes from a cache cannot use `import()`, so it is handed one. */
export function runBundle(bundle: Bundle): unknown {
  const path = bundlePath(bundle);
  const module = { exports: {} };
  const body = compile(bundle, readCache(bundle)).runInThisContext();
  body(module, createRequire(path), path, dirname(path), (url: string) => import(url));
  return module.exports;
}

function writeCache(bundle: Bundle): void {
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  // Otherwise V8 would compile a function only when it is called. It refuses a cache that was saved under other flags.
  setFlagsFromString('--no-lazy');
  let script: Script;
  try {
    script = compile(bundle);
  } finally {
    setFlagsFromString('--lazy');
  }
  const unfinished = join(dirname(cachePath(bundle)), `.${process.pid}`);
  try {
    writeFileSync(unfinished, script.createCachedData(), { flush: true });
    renameSync(unfinished, cachePath(bundle));
  } finally {
    rmSync(unfinished, { force: true });
  }
}

/** Makes the caches that this version of Node lacks. It sets V8's flags, so only the command line may call it. */
export function ensureCaches(): void {
  const missing = BUNDLES.filter((bundle) => !existsSync(cachePath(bundle)));
  // Options can change V8's flags, and the cache would then serve no run without them.
  if (missing.length === 0 || process.execArgv.length > 0 || process.env.NODE_OPTIONS) return;
  try {
    mkdirSync(distPath('.bytecode'), { recursive: true });
    accessSync(distPath('.bytecode'), constants.W_OK);
    missing.forEach(writeCache);
  } catch {
    // An installation that cannot be written to only starts more slowly.
  }
}
