import { join } from 'node:path';
import { tableText } from '../../../io/formats/table/writer.js';
import { StagedFiles } from '../../../io/storage/staged-files.js';
import type { ByteSink } from '../../../io/storage/storage.js';
import { MillraceError } from '../../../support/errors.js';
import { wholeNumber } from '../../../support/option-checks.js';
import { TempFolder } from '../../../support/temp-folder.js';
import { quoted, suggestion } from '../../../support/wording.js';
import { inputFiles } from '../../child-run.js';
import { type Command, commaList, type Flags, last } from '../../flags.js';
import { runRequest } from '../../run-request.js';
import { checkOutputIsNoInput, print, say } from '../../terminal.js';
import { CLINIC_ADVICE, clinicPage, findClinic } from './clinic.js';
import { cpuProfiles } from './cpu-profiles.js';
import { hotFunctions } from './hot-functions.js';

const TOOLS = ['cpu', 'flame', 'doctor'] as const;
type Tool = (typeof TOOLS)[number];

function chooseTools(names: readonly string[]): Tool[] {
  const unknown = names.find((name) => !TOOLS.includes(name as Tool));
  if (unknown !== undefined)
    throw new MillraceError('usage', `There is no tool ${quoted(unknown)}. ${suggestion(unknown, TOOLS)}`);
  const wanted = TOOLS.filter((tool) => names.length === 0 || names.includes(tool));
  const installed = wanted.filter((tool) => tool === 'cpu' || findClinic(tool));
  if (installed.length < wanted.length) {
    if (names.length > 0) throw new MillraceError('usage', CLINIC_ADVICE);
    say(`Warning: There will be no flame graph and no doctor's report. ${CLINIC_ADVICE}`);
  }
  return installed;
}

export async function runProfile(command: Command, flags: Flags, signal: AbortSignal): Promise<void> {
  const request = runRequest(command, flags, ['tool', 'workers']);
  const tools = chooseTools(commaList(flags, 'tool'));
  const count = last(flags, 'workers');
  const workers = count === undefined ? undefined : wholeNumber('workers', count, 0, 1024);
  const output = last(flags, 'output') ?? 'profile';
  const inputs = await inputFiles(request);
  checkOutputIsNoInput(inputs);
  const files = new StagedFiles(inputs);
  const temp = new TempFolder(request.tempDir);
  const sinks = new Map<string, ByteSink>();
  const open = async (name: string): Promise<ByteSink> => {
    const sink = sinks.get(name) ?? (await files.create(join(output, name)));
    sinks.set(name, sink);
    return sink;
  };
  try {
    // A folder that cannot be written should fail before any run.
    await open(tools[0] === 'cpu' ? 'driver.cpuprofile' : `${tools[0]}.html`);
    let summary = '';
    for (const tool of tools) {
      say(`Running the job under ${tool === 'cpu' ? "V8's profiler" : `Clinic's ${tool}`}`);
      if (tool === 'cpu') {
        const profiles = await cpuProfiles(request, workers, temp.newFile(tool), signal);
        for (const { thread, bytes } of profiles) await (await open(`${thread}.cpuprofile`)).write(bytes);
        summary = tableText(hotFunctions(profiles));
      } else {
        await (await open(`${tool}.html`)).write(await clinicPage(tool, request, temp.newFile(tool), signal));
      }
    }
    signal.throwIfAborted();
    await files.commit();
    await print(summary);
    say(`Wrote ${[...sinks.keys()].join(', ')} to ${output}`);
  } finally {
    await files.discard();
    temp.remove();
  }
}
