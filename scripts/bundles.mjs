// Bundles the JavaScript of dist/. Paths are from the project's root.
import { chmodSync, copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { root } from './stamps.mjs';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Makes imports of `specifier` go to a file of another bundle. */
function linkTo(specifier, path) {
  return {
    name: 'link',
    setup: (builder) => builder.onResolve({ filter: specifier }, () => ({ path, external: true })),
  };
}

/**
 * Importing one of Node's modules evaluates all of its lazy exports, which loads much that is never used. This also
 * serves bundled CommonJS, which has no `require` in an ES module.
 */
const lazyBuiltins = {
  name: 'lazy-builtins',
  setup(builder) {
    builder.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) =>
      isBuiltin(path) && kind !== 'dynamic-import' ? { path, namespace: 'builtin', sideEffects: false } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

/**
 * esbuild makes a chunk for each set of lazy modules that share some code, which would leave what `entry` always
 * needs in dozens of files. Having every lazy module import all of `entry` keeps that in one.
 */
function keepTogether(entry) {
  return {
    name: 'keep-together',
    setup(builder) {
      builder.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) =>
        kind === 'dynamic-import' ? { path: relative(root, join(resolveDir, path)), namespace: 'lazy' } : undefined,
      );
      builder.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
        contents: `import './${entry}'; export * from ${JSON.stringify(`./${path}`)};`,
        resolveDir: root,
      }));
    },
  };
}

/**
 * Lets esbuild leave out the modules that nothing is used of. An operator's module holds both its method and the code
 * that runs it, and a job file's copy of the library must not start a kernel for the sake of the first.
 */
const withoutSideEffects = {
  name: 'without-side-effects',
  setup(builder) {
    builder.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir, kind }) =>
      kind === 'import-statement' && resolveDir.startsWith(join(root, 'src'))
        ? { path: join(resolveDir, path.replace(/js$/, 'ts')), sideEffects: false }
        : undefined,
    );
  },
};

/** Only the driver calls a format's `open.ts` and `writer.ts`. Each worker starts sooner without their bytecode. */
const withoutDriverSide = {
  name: 'without-driver-side',
  setup(builder) {
    builder.onResolve({ filter: /^\.\/(open|writer)\.js$/ }, ({ path, kind }) =>
      kind === 'dynamic-import' ? { path, namespace: 'driver-side' } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: 'driver-side' }, () => ({ contents: '' }));
  },
};

/** No task on Parquet starts until its footer is read, and loading these modules one by one takes longer than that. */
const withFooterReader = {
  name: 'with-footer-reader',
  setup(builder) {
    builder.onResolve({ filter: /^hyparquet\/src\/(metadata|constants)\.js$/ }, ({ path }) => ({
      path: fileURLToPath(import.meta.resolve(path)),
    }));
  },
};

/** Libraries that every run needs are development dependencies and are bundled, since that starts faster. */
async function bundle(entryPoints, options) {
  const { metafile } = await build({
    entryPoints,
    absWorkingDir: root,
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    metafile: true,
    logLevel: 'warning',
    ...options,
  });
  return Object.keys(metafile.inputs);
}

/** Libraries that few runs need. Each has a file of its own, so that it stays out of the bytecode cache. */
const HEAVY_LIBRARIES = {
  '@observablehq/plot': 'export { barX, dot, gridX, gridY, line, plot, rect, ruleX, ruleY, text }',
  linkedom: 'export { parseHTML }',
  'tar-stream': 'export { extract }',
  yargs: "export { default as 'module.exports' }",
};

const libraryFile = (name) => `libraries/${name.split('/').at(-1)}.js`;

function bundleLibrary([name, exports]) {
  const stdin = { contents: `${exports} from '${name}';`, resolveDir: root };
  return bundle(undefined, { stdin, outdir: undefined, outfile: `dist/${libraryFile(name)}`, plugins: [lazyBuiltins] });
}

const inBuildFolder = { BUILD_FOLDER: '__dirname', 'import.meta.url': '__filename' };

/** A function expression, as `src/cli/launch/code-cache.ts` wants it. What it imports lazily is evaluated lazily. */
function bundleForCache(name, entry, plugins = []) {
  return bundle(
    { [`${name}-bundle`]: entry },
    {
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
      banner: { js: "(function (module, require, __filename, __dirname, HOST_IMPORT) { 'use strict';" },
      footer: { js: '})' },
      define: inBuildFolder,
      supported: { 'dynamic-import': false },
      plugins: [
        ...plugins,
        ...Object.keys(HEAVY_LIBRARIES).map((library) =>
          linkTo(new RegExp(`^${library}$`), `./${libraryFile(library)}`),
        ),
      ],
    },
  );
}

/** Each module costs every thread a millisecond or two, so the parts share no chunks. Returns what was bundled. */
export async function bundleAll() {
  const jobs = readdirSync('jobs').filter((file) => file.endsWith('.ts'));
  const driver = 'src/engine/driver/execute.ts';
  const inputs = await Promise.all([
    bundle(
      { index: 'src/index.ts' },
      { plugins: [linkTo(/driver\/execute\.js$/, './execute.js'), withoutSideEffects] },
    ),
    bundle(
      { testing: 'src/testing/index.ts' },
      { plugins: [linkTo(/driver\/execute\.js$/, './execute.js'), withoutSideEffects] },
    ),
    bundle({ execute: driver }, { splitting: true, plugins: [lazyBuiltins, keepTogether(driver)] }),
    bundle(
      { cli: 'src/cli/launch/cli.ts' },
      { define: { BUILD_FOLDER: 'import.meta.dirname' }, plugins: [lazyBuiltins] },
    ),
    bundle(
      { worker: 'src/cli/launch/worker.ts' },
      { format: 'cjs', outExtension: { '.js': '.cjs' }, define: inBuildFolder },
    ),
    bundleForCache('cli', 'src/cli/main.ts', [withFooterReader]),
    bundleForCache('worker', 'src/engine/runners/worker.ts', [withoutDriverSide]),
    ...Object.entries(HEAVY_LIBRARIES).map(bundleLibrary),
    bundle({ 'clinic-host': 'src/cli/commands/profile/clinic-host.ts' }),
    // A Spark executor has no packages installed. The zstd library looks for its WebAssembly beside itself.
    bundle(
      { 'spark/executor': 'src/engine/runners/spark/executor.ts' },
      { external: [], define: { __dirname: 'import.meta.dirname' }, plugins: [lazyBuiltins, withoutDriverSide] },
    ),
    bundle({ 'convert-job': 'src/cli/commands/convert/convert-job.ts' }, { plugins: [withoutSideEffects] }),
    bundle(
      jobs.map((file) => `jobs/${file}`),
      { outdir: 'dist/jobs', plugins: [linkTo(/^millrace$/, '../index.js')] },
    ),
  ]);
  chmodSync('dist/cli.js', 0o755);
  for (const file of ['harness.py', 'millrace_executor.py'])
    copyFileSync(`src/engine/runners/spark/${file}`, `dist/spark/${file}`);
  copyFileSync('node_modules/@bokuweb/zstd-wasm/dist/common/zstd.wasm', 'dist/spark/zstd.wasm');
  return inputs.flat();
}
