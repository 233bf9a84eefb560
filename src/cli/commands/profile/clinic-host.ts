// A program that runs one of Clinic's tools. It calls the tool's library, since Clinic's own command asks about usage
// statistics, looks for updates, opens a browser, and takes brackets in a job's arguments for its own syntax.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';

interface Tool {
  collect(command: string[], done: (error: Error | null, data: string) => void): void;
  visualize(data: string, page: string, done: (error: Error | null) => void): void;
}

/** Flame takes a module that ends in .mjs for a part of Node, and the compiled job's path means nothing afterwards. */
function renameJobModule(data: string): void {
  for (const name of readdirSync(data).filter((each) => /-(samples|inlinedfunctions)$/.test(each))) {
    const text = readFileSync(join(data, name), 'utf8');
    writeFileSync(join(data, name), text.replace(/file:\/\/[^\s"]*\/\d+-job\.mjs/g, 'file:///compiled-job.js'));
  }
}

const [library, page, statsFile, ...nodeArgs] = process.argv.slice(2);
const ClinicTool: new (settings: object) => Tool = createRequire(import.meta.url)(library);
// `debug` leaves the page's script unminified, which saves time.
const tool = new ClinicTool({ dest: process.cwd(), debug: true });
const data = await promisify(tool.collect).call(tool, [process.execPath, ...nodeArgs]);
// A run that failed has written no statistics, and its error should not wait for a page.
if (existsSync(statsFile)) {
  renameJobModule(data);
  await promisify(tool.visualize).call(tool, data, page);
}
