// Splits a calendar's pattern into fields and text. Text needs no quotes, so each word is judged by its letters.
import { MillraceError } from '../support/errors.js';
import { listed, quoted } from '../support/wording.js';
import { DIRECTIVES, FIELDS, type Field } from './time-fields.js';

export type Part = string | Field;

/** These are fields wherever they stand, even inside a word, as in `logsYYYY`. */
const BASIC_FIELD = /(YYYY|MM|DD|HH|mm|ss)/;
const DIRECTIVE = /(%-?[A-Za-z%])/;
const QUOTED_OR_WORD = /('(?:[^']|'')*'|[A-Za-z]+)/;
const RUNS = /(.)\1*/g;
/** Only Java's dialect spells fields so. In it, quotes always mark text, and `Z` is always digits. */
const JAVA_FIELD = /yy|(?<![a-z])dd(?![a-z])/;
/** Alone, these are fields of other libraries, such as quarters, weeks and the names of zones. */
const FOREIGN_LETTERS = 'GKLOQVWXYekquwxz';

function unknownLetters(pattern: string, letters: readonly string[]): MillraceError {
  return new MillraceError(
    'job',
    `calendar().format() does not know ${listed(letters)} in the pattern ${quoted(pattern)}. ` +
      "Use fields such as YYYY, MM, MMM, DD, EEE, HH, mm, ss and SSS, and put other letters in 'single quotes'.",
  );
}

/** `split` puts what its group has matched at the odd places. */
function splitParts(
  text: string,
  marker: RegExp,
  read: (match: string, at: number, pieces: string[]) => Part[],
): Part[] {
  return text.split(marker).flatMap((piece, at, pieces) => (at % 2 === 1 ? read(piece, at, pieces) : [piece]));
}

const partOf = (spelling: string): Part => FIELDS.get(spelling) ?? spelling;

function strftimeParts(pattern: string): Part[] {
  return splitParts(pattern, DIRECTIVE, (directive) => {
    const spellings = DIRECTIVES.get(directive);
    if (!spellings) throw unknownLetters(pattern, [directive]);
    return spellings.map(partOf);
  });
}

class LetterPattern {
  private readonly isJava: boolean;
  /** The units that fields of several letters show. One letter for such a unit is text, as in `HHh`. */
  private readonly shown: Set<Field['unit'] | undefined>;

  constructor(private readonly pattern: string) {
    const unquoted = pattern.replace(/'[^']*'/g, ' ');
    this.isJava = JAVA_FIELD.test(unquoted);
    this.shown = new Set(unquoted.match(/(.)\1+/g)?.map((run) => FIELDS.get(run)?.unit));
  }

  parts(text = this.pattern): Part[] {
    return splitParts(text, QUOTED_OR_WORD, (piece, at, pieces) =>
      piece[0] === "'" ? this.quote(piece.slice(1, -1)) : this.word(piece, pieces[at - 1], pieces[at + 1]),
    );
  }

  private quote(text: string): Part[] {
    if (!this.isJava && BASIC_FIELD.test(text)) return ["'", ...this.parts(text), "'"];
    return [text.replaceAll("''", "'") || "'"];
  }

  private word(word: string, before: string, after: string): Part[] {
    const runs = word.match(RUNS) as string[];
    if (runs.length === word.length && !/^(.|h[aA])$/.test(word)) {
      if (word === 'Do') throw unknownLetters(this.pattern, [word]);
      return [word];
    }
    // As in `d=DD` and `Q1`.
    if (word.length === 1 && /^[=\d]/.test(after)) return [word];
    const parts = runs.map((run, at) => this.run(run, runs[at - 1] ?? before));
    const strays = runs.filter((_, at) => parts[at] === undefined);
    if (strays.length === 0) return parts as Part[];

    const looksLikeField = (run: string): boolean => run.length > 1 || FOREIGN_LETTERS.includes(run);
    const hasField = runs.length === 1 || runs.some((run) => run.length > 1 && FIELDS.has(run));
    const isCode = hasField && runs.every((run) => looksLikeField(run) || run === 'T');
    // `W` before a field is a label, and after one it stands where a field would.
    const isLabel = runs.length > 1 && strays.length === 1 && strays[0] === runs[0] && runs[0].length === 1;
    if ((isCode && !isLabel) || /yyyy|MMdd|ddMM/.test(word)) throw unknownLetters(this.pattern, strays);
    return splitParts(word, BASIC_FIELD, (spelling) => [partOf(spelling)]);
  }

  /** Undefined for letters that mean nothing where they stand. */
  private run(run: string, before: string): Part | undefined {
    if (run === 'T') return run;
    if (run === 'Z' && this.isJava) return FIELDS.get('xx');
    // Units after their numbers, as in `HHh mmm sss`.
    if (/^(mmm|sss)$/.test(run) && this.pattern.includes('HHh')) return this.withUnit(run);
    const field = FIELDS.get(run);
    if (!field) return undefined;
    // `HH:MM:SS` means seconds, and would get hundredths.
    if (field.unit === 'fraction') return /[.,]$|^ss$/.test(before) || run.length > 2 ? field : undefined;
    if (run.length > 1) return field;
    if (field.unit === 'half') return /(?<![A-Za-z])hh?(?![b-z])|hhmm/.test(this.pattern) ? field : undefined;
    if (field.unit === 'minute' || field.unit === 'second') return before === ':' ? field : undefined;
    return this.shown.has(field.unit) ? undefined : field;
  }

  private withUnit(run: string): Field {
    const { unit, text } = FIELDS.get(run.slice(1)) as Field;
    return { unit, text: (clock) => text(clock) + run[0] };
  }
}

export function parsePattern(pattern: string): Part[] {
  const isStrftime = /%-?[A-Za-z]/.test(pattern) && !BASIC_FIELD.test(pattern);
  return (isStrftime ? strftimeParts(pattern) : new LetterPattern(pattern).parts()).filter((part) => part !== '');
}
