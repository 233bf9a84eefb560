export type Strings = Record<string, string>;

export interface Run {
  inputs: Strings;
  /** With the defaults filled in. */
  params: Strings;
  output: string;
  threads?: number;
}

/** A statement of one shipped job that shares no code with the engine, so that each can check the other. */
export interface ReferenceJob {
  defaults: Strings;
  run(run: Run): Promise<void>;
  /** Present if the job is SQL: a script that does what `run` does. */
  sql?(run: Run): Promise<string>;
}
