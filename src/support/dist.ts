import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// The package's own import map finds the build from the bundle and from the source alike.
const folder = dirname(createRequire(import.meta.url).resolve('#dist/kernel.wasm'));

/** The path of a file in the engine's build. */
export function distPath(...parts: string[]): string {
  return join(folder, ...parts);
}
