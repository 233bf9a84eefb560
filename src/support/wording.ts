// Small pieces of messages.

/** Spells out the characters that a terminal would act on, and those that reorder the text around them. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const short = JSON.stringify(character).slice(1, -1);
    return short.length > 1 ? short : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

export function excerpt(text: string, limit = 200): string {
  return printable(text.length > limit ? `${text.slice(0, limit)}…` : text);
}

export function quoted(text: string): string {
  return `"${excerpt(text, 80)}"`;
}

export function listed(names: readonly string[], limit = 12): string {
  const rest = names.length > limit ? ` and ${names.length - limit} more` : '';
  return names.slice(0, limit).map(quoted).join(', ') + rest;
}

/** Groups digits without Intl, which is slow to start and follows the machine's locale. */
export function grouped(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    previous = row;
  }
  return previous[b.length];
}

/** The candidates from the most to the least like `name`, each with the share of letters that differ. */
export function byLikeness(name: string, candidates: readonly string[]): { name: string; difference: number }[] {
  const wanted = name.toLowerCase();
  return candidates
    .map((candidate) => {
      const other = candidate.slice(0, 200).toLowerCase();
      const difference = editDistance(wanted, other) / Math.max(wanted.length, other.length, 1);
      const contained = other.length > 2 && wanted.length > 2 && (other.includes(wanted) || wanted.includes(other));
      return { name: candidate, difference: contained ? Math.min(difference, 0.4) : difference };
    })
    .sort((a, b) => a.difference - b.difference);
}

/** The sentence that follows "There is no such thing.": the closest name, or else all of them. */
export function suggestion(name: string, candidates: readonly string[]): string {
  if (candidates.length === 0) return 'There are none.';
  const [closest] = byLikeness(name, candidates);
  return closest.difference <= 0.5 ? `Did you mean ${quoted(closest.name)}?` : `Choose from ${listed(candidates)}.`;
}
