/** What a parser returns for a value that it refuses. The reason completes `column "a" holds "x", ...`. */
export class Unreadable {
  constructor(readonly reason: string) {}
}

/** How a file writes its numbers and dates, as far as that is known. */
export interface Locale {
  readonly decimal?: '.' | ',';
  /** `day-first`, `month-first`, or a pattern such as `DD.MM.YY`. */
  readonly dateFormat?: string;
  /** Whether a string is already a value for `json()`, and not JSON text. */
  readonly isParsed?: boolean;
}

export const INVALID_TEXT =
  "holds bytes that are not valid in the file's encoding. Name the right one with --encoding, such as windows-1252";
