/** Work that has been started. `heavy` work holds a partition's bytes in the driver. */
export interface Started<Result> {
  readonly result: Promise<Result>;
  readonly heavy?: boolean;
}

function endOf<Mark>(work: Promise<unknown>, mark: Mark): Promise<Mark> {
  const give = (): Mark => mark;
  return work.then(give, give);
}

/**
 * Starts work for each item, and accepts the results in the items' order. No more than a window's worth are under way or
 * waiting, so results cannot pile up behind a slow one. `accept` returns false to stop early.
 */
export async function inOrder<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  windowFor: (heavy?: boolean) => number,
  start: (item: Item) => Started<Result>,
  accept: (item: Item, result: Result) => Promise<boolean>,
): Promise<void> {
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  const queue: (Started<Result> & { item: Item })[] = [];
  const acceptFirst = async (): Promise<boolean> => {
    const { item, result } = queue.shift() as (typeof queue)[number];
    return accept(item, await result);
  };

  const firstIsDoneBefore = (coming: Promise<unknown>): Promise<boolean> =>
    Promise.race([endOf(coming, false), endOf(queue[0].result, true)]);

  // An error in making an item is raised in its turn, after those of the items before it.
  let failure: { error: unknown } | undefined;
  while (true) {
    const coming = (async () => iterator.next())();
    // The next item of a stream may be long in coming, and results must not wait for it.
    while (queue.length > 0 && (await firstIsDoneBefore(coming))) if (!(await acceptFirst())) return;
    let next: IteratorResult<Item>;
    try {
      next = await coming;
    } catch (error) {
      failure = { error };
      break;
    }
    if (next.done) break;
    const started = start(next.value);
    started.result.catch(() => {});
    queue.push({ ...started, item: next.value });
    while (queue.length >= windowFor(started.heavy)) if (!(await acceptFirst())) return;
  }
  while (queue.length > 0) if (!(await acceptFirst())) return;
  if (failure) throw failure.error;
}
