// The program that runs tasks on a Spark executor: node executor.mjs DESCRIPTOR FILES_FOLDER
// Its messages have a socket of their own, so the job may print what it likes.
import { Socket } from 'node:net';
import { serialize } from 'node:v8';
import { logToStandardError } from '../../../support/logging.js';
import { hostTask } from '../task-host.js';
import { MessageReader, writeMessage } from './frames.js';
import { unpack } from './parcel.js';

const [descriptor, filesFolder] = process.argv.slice(2);
const module = new URL('job.mjs', import.meta.url).href;
const socket = new Socket({ fd: Number(descriptor) });
const messages = new MessageReader(socket);
logToStandardError();

for (let parts = await messages.next(); parts; parts = await messages.next()) {
  const task = unpack(parts, filesFolder);
  const result = await hostTask({ ...task, setup: { ...task.setup, module } });
  const bytes = result.blocks.map(({ location }) => (location as { data: Uint8Array }).data);
  const blocks = result.blocks.map((block) => ({ ...block, location: { remote: '' } }));
  writeMessage(socket, [serialize({ ...result, blocks }), ...bytes]);
}
// A timer that the job has set would keep the process alive.
process.exit();
