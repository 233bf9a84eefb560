import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The build sets this in files that know where they are, which spares a thread the loading of Node's resolver. */
declare const BUILD_FOLDER: string | undefined;

let folder = typeof BUILD_FOLDER === 'string' ? BUILD_FOLDER : undefined;

/** The path of a file in the engine's build. */
export function distPath(...parts: string[]): string {
  // The package's own import map finds the build from a chunk and from the source alike.
  folder ??= dirname(createRequire(import.meta.url).resolve('#dist/kernel.wasm'));
  return join(folder, ...parts);
}
