// node scripts/run.mjs test/release/record.ts BUILT_CHECKOUT
// Freezes a release in test/release/VERSION, whose cases.json says which jobs and command lines to run.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { commandsOf, exportsOf, flagsOf, reportKeys, resultsOf } from './observe.js';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function byName(names, observe) {
  const found = {};
  for (const name of names) found[name] = await observe(name);
  return found;
}

const ENTRIES = ['index', 'testing'];
const build = resolve(process.argv[2]);
const folder = join('test/release', readJson(join(build, 'package.json')).version);
const record = join(folder, 'recorded.json');
if (existsSync(record)) throw new Error(`${record} exists, and a release is recorded only once.`);

for (const name of ['jobs', 'examples']) cpSync(join(build, name), join(folder, name), { recursive: true });
for (const entry of ENTRIES) cpSync(join(build, `dist/${entry}.d.ts`), join(folder, `declarations/${entry}.d.ts`));

const { runs, reports } = readJson(join(folder, 'cases.json'));
const recorded = {
  exports: await byName(ENTRIES, (entry) => exportsOf(build, entry)),
  commands: await byName(await commandsOf(build), (command) => flagsOf(build, command)),
  reports: await byName(reports, (line) => reportKeys(build, line)),
  runs: await byName(Object.keys(runs), (name) => resultsOf(build, join(build, runs[name].file), runs[name].options)),
};
writeFileSync(record, `${JSON.stringify(recorded, null, 2)}\n`);
