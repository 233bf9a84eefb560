// Gathers what a public entry can reach into one declaration file, so that no internal type is shipped and nothing
// needs Node's own types. It relies on the layout of tsc's output: each top-level statement starts a line.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const COMMENT = /\/\*\*.*?\*\//gs;
const DECLARED = /^(?:export )?(?:declare )?(?:abstract )?(?:function|const|class|interface|type) (\w+)/;
const LINK = /^(import|export) (type )?\{(.*)\} from '(.*)';$/;

/** Merges with the real one where a project has Node's or the DOM's types, and stands in where it has neither. */
const GLOBALS = 'declare global {\n    interface AbortSignal {}\n}\n';

const modules = new Map();

/** A file's own statements by the name that they declare, and where each name that it imports or re-exports is. */
function moduleAt(path) {
  if (modules.has(path)) return modules.get(path);
  const [own, links] = [new Map(), new Map()];
  const statements = readFileSync(path, 'utf8').matchAll(
    /^(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?([a-z].*\n(?:[ }\])>].*\n)*)/gm,
  );
  for (const [, comment = '', code] of statements) {
    const [, , allTypes, names, from] = LINK.exec(code.trim()) ?? [];
    for (const item of names?.match(/\w[^,]*/g) ?? []) {
      const name = item.trim().replace(/^type /, '');
      const file = from.startsWith('.') ? join(dirname(path), from.replace(/\.js$/, '.d.ts')) : undefined;
      links.set(name, { file, from, isType: Boolean(allTypes) || name !== item.trim() });
    }
    const name = DECLARED.exec(code)?.[1];
    if (name) own.set(name, (own.get(name) ?? '') + comment + code.replace(/^export /, ''));
  }
  modules.set(path, { own, links });
  return { own, links };
}

/** The words that may refer to a declaration: those outside comments and strings that name no member or parameter. */
function referencesIn(text) {
  const code = text.replace(COMMENT, '').replace(/'[^'\n]*'|"[^"\n]*"/g, '');
  return new Set(code.match(/\b[A-Z]\w*|(?<=\[|typeof )\w+/g));
}

/** The names that an entry exports. */
export function exportsOf(entry) {
  return [...moduleAt(entry).links.keys()];
}

/** `shared` are the names that the main entry exports, which another entry must import and not repeat. */
export function declarationsOf(entry, shared = []) {
  const found = new Map();
  const imported = new Set();

  function visit(path, name) {
    const { own, links } = moduleAt(path);
    const link = links.get(name);
    if (link && !link.file) throw new Error(`The public API uses ${name} from ${link.from}`);
    if (link) return visit(link.file, name);
    if (!own.has(name) || found.get(name)?.path === path) return;
    if (shared.includes(name)) return imported.add(name);
    if (found.has(name)) throw new Error(`The public API has two of ${name}: in ${path} and ${found.get(name).path}`);
    found.set(name, { path, text: own.get(name) });
    for (const other of referencesIn(own.get(name))) visit(path, other);
  }

  const exported = [...moduleAt(entry).links].sort(([a], [b]) => (a < b ? -1 : 1));
  for (const [name] of exported) visit(entry, name);
  return [
    imported.size > 0 ? `import type { ${[...imported].sort().join(', ')} } from './index.js';\n` : GLOBALS,
    ...[...found.keys()].sort().map((name) => found.get(name).text),
    `export {\n${exported.map(([name, { isType }]) => `    ${isType ? 'type ' : ''}${name},\n`).join('')}};\n`,
  ].join('\n');
}
