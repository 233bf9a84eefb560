export type GivenItem = string | number | boolean;

/** A parameter's value as a caller gives it: text as on the command line, or the value itself. */
export type GivenParam = GivenItem | readonly GivenItem[];
