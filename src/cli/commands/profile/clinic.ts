// Clinic sees only a process's main thread, so the tasks run there.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { failureOf, runNode } from '../../../support/child-process.js';
import { distPath } from '../../../support/dist.js';
import { MillraceError } from '../../../support/errors.js';
import { ChildRun, type RunRequest } from '../../child-run.js';

export type ClinicTool = 'flame' | 'doctor';

export const CLINIC_ADVICE =
  'Clinic is not installed. It is optional, since it brings some 700 packages. Install it with: npm install --save-dev clinic';

function mended(page: string): string {
  return (
    page
      // The page would fetch these whenever it was opened.
      .replaceAll('https://clinicjs.org/assets/css/fonts.css', 'data:text/css,')
      // Doctor's script throws on advice that has two code snippets in one line.
      .replace("parent.insert('span', '.snippet')", "parent.insert('span', () => this)")
  );
}

/** Looks beside Millrace, and then in the project at hand, which a global Millrace would not see. */
export function findClinic(tool: ClinicTool): string | undefined {
  for (const from of [distPath('cli.js'), resolve('package.json')]) {
    try {
      return createRequire(createRequire(from).resolve('clinic/package.json')).resolve(`@clinic/${tool}`);
    } catch {
      // It may be in the next place.
    }
  }
  return undefined;
}

/** Returns Clinic's page. It works in a folder under `parent`. */
export async function clinicPage(
  tool: ClinicTool,
  request: RunRequest,
  parent: string,
  signal: AbortSignal,
): Promise<Buffer> {
  const library = findClinic(tool);
  if (!library) throw new MillraceError('usage', CLINIC_ADVICE);
  // Flame names the program after the folder that it is started in.
  const folder = join(parent, 'Job and Millrace');
  const run = new ChildRun(request, folder, ['--workers=0']);
  const page = join(folder, `${tool}.html`);
  // Clinic leaves logs wherever it is started, so it starts in `folder`, and only the job moves back here.
  const moveBack = encodeURIComponent(`process.chdir(${JSON.stringify(process.cwd())})`);
  const nodeFlags = [
    `--import=data:text/javascript,${moveBack}`,
    `--trace-event-file-pattern=${join(folder, `node_trace.\${rotation}.log`)}`,
  ];
  const exit = await runNode([distPath('clinic-host.js'), library, page, run.statsFile, ...nodeFlags, ...run.args], {
    signal,
    cwd: folder,
    env: { ...process.env, NO_INSIGHT: '1', NO_UPDATE_NOTIFIER: '1' },
    hasChildren: true,
  });
  if (!existsSync(run.statsFile)) {
    // Clinic carries on after a run that has failed, and tells its exit code only in a line of its own.
    const ending = /^(?:Target subprocess error, code:|process exited with exit code) (\d+)$/m.exec(exit.messages);
    throw failureOf(ending ? { status: Number(ending[1]), messages: exit.messages.slice(0, ending.index) } : exit);
  }
  if (exit.status === 0 && existsSync(page)) return Buffer.from(mended(readFileSync(page, 'utf8')));
  throw new MillraceError('job', `The job ran, but Clinic's ${tool} could not make its page:\n${exit.messages.trim()}`);
}
