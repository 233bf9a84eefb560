/** The build sets this in the bundles that are loaded from bytecode, where `import()` does not work. */
declare const HOST_IMPORT: typeof importModule | undefined;

/** Imports a module that is known only at run time. */
export function importModule(url: string): Promise<Record<string, unknown>> {
  return typeof HOST_IMPORT === 'function' ? HOST_IMPORT(url) : import(url);
}
