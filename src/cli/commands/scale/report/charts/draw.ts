// Charts are drawn here and not in the browser, so the page needs no script and the SVG stands alone.
import { type PlotOptions, plot } from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { Phase } from '../../timings.js';
import { type Markup, markup } from '../markup.js';

export const WIDTH = 880;
export const INK = '#1f2933';
export const MUTED = '#66727f';
export const FAINT = '#eef1f4';
export const FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";

/** These differ in lightness too, for readers who confuse hues. */
export const PHASE_COLOURS: Record<Phase, string> = {
  startup: '#a9b4c0',
  map: '#2f6fbf',
  shuffle: '#f0b429',
  reduce: '#3fae8c',
  write: '#8a4a9e',
};

interface DomNode {
  readonly localName: string;
  readonly textContent: string;
  readonly attributes: Iterable<{ name: string; value: string }>;
  readonly childNodes: Iterable<DomNode>;
}

/** linkedom's own serialiser follows HTML's rules, and an SVG file must be XML. */
function serialised(node: DomNode): Markup {
  const { localName } = node;
  if (localName === '#text') return markup`${node.textContent}`;
  // HTML does not decode what is escaped in a style sheet, and all that Plot's has is set by `draw` or the page.
  if (localName === 'style') return markup``;
  const attributes = [...node.attributes].map(({ name, value }) => markup` ${name}="${value}"`);
  return markup`<${localName}${attributes}>${[...node.childNodes].map(serialised)}</${localName}>`;
}

export function draw(options: PlotOptions): Markup {
  const { document } = parseHTML('<!doctype html><html></html>');
  const svg = plot({ document, width: WIDTH, ...options });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('role', 'img');
  svg.setAttribute('font-family', FONT);
  svg.setAttribute('font-size', '13');
  svg.setAttribute('style', `color: ${INK}; background: white`);
  return serialised(svg);
}
