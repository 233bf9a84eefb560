// What the interpreter says of a step that has no one right list of rows.

/** The documentation leaves the answer open, as for `take` of unordered rows. No job is built on such a step. */
export class Unspecified extends Error {}

/** The run must fail, with a message that matches. */
export class Refused extends Error {
  constructor(readonly pattern: RegExp) {
    super(`a refusal that matches ${pattern}`);
  }
}

export function assume(condition: unknown, what: string): asserts condition {
  if (!condition) throw new Unspecified(what);
}

/** A value that is specified only so far, such as a sum of floats. It can be a result, but no step can take it. */
export class Loose {
  constructor(
    readonly description: string,
    readonly accepts: (value: unknown) => boolean,
  ) {}
}

/**
 * The refusals that the job being interpreted may meet, or not, by how much of it the planner can read. Most rest on a
 * column's declared type, which the interpreter does not know.
 */
export const excuses: RegExp[] = [];
