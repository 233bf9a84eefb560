// V8's `--max-old-space-size` holds for the whole process, and overrides the limit that a worker is started with.
// V8 reads it only as it makes a heap, so clearing it leaves the main thread's limit as it is.

let holders = 0;

/** In MiB. The command line overrides `NODE_OPTIONS`, and a later flag an earlier one. */
function givenSize(): string | undefined {
  const options = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  return [...options.matchAll(/-max[-_]old[-_]space[-_]size=["']?(\d+)/g)].at(-1)?.[1];
}

function setSize(size: string): void {
  process.getBuiltinModule('node:v8').setFlagsFromString(`--max-old-space-size=${size}`);
}

/** Clears the flag until every caller has called the result, since a pool may start a worker at any time. */
export function suspendHeapFlag(): () => void {
  const size = givenSize();
  if (size === undefined) return () => {};
  if (holders++ === 0) setSize('0');
  let held = true;
  return () => {
    if (held && --holders === 0) setSize(size);
    held = false;
  };
}
