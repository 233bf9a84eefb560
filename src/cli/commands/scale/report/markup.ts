// Names from jobs and data must stay text, so every string is escaped unless it has been made into `Markup` here.
import { printable } from '../../../../support/wording.js';

export class Markup {
  constructor(readonly source: string) {}
}

type Content = string | number | Markup | readonly Content[];

/** XML has no way to write control characters, half a surrogate pair, or the last two code points of a plane. */
function escaped(text: string): string {
  return text
    .toWellFormed()
    .replace(/[^\n]+/g, printable)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  return typeof content === 'object' ? content.map(sourceOf).join('') : escaped(String(content));
}

/** A template tag for HTML and SVG. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(String.raw({ raw: parts }, ...contents.map(sourceOf)));
}
