import { readFileSync } from 'node:fs';
import { onStop, WATCH_INTERVAL_MS } from '../resources/map-string/helper/parents';
import { perform } from '../resources/map-string/helper/perform';
import { HelperServer } from '../resources/map-string/helper/server';
import { JOB_VARIABLE } from '../settings/wiring';
import { isAlive } from '../process/process-table';

/*
 * The helper program of maps and strings. Their `external` data source and provisioners run it through the launcher in the stack's
 * directory.
 */

function jobFor(task: string): string {
  if (task === 'read') return process.argv[3] ?? readFileSync(0, 'utf8');
  const parts: string[] = [];
  for (let part; (part = process.env[JOB_VARIABLE + parts.length]) !== undefined;) parts.push(part);
  return parts.join('');
}

async function performOne(task: string): Promise<void> {
  const stopping = new AbortController();
  onStop(() => stopping.abort());
  // Terraform stops a provisioner by killing its launcher. On Windows, an orphan keeps its parent's ID.
  const launcher = Number(process.env.STATEFUL_JOB_LAUNCHER_PID ?? process.ppid);
  setInterval(() => isAlive(launcher) || stopping.abort(), WATCH_INTERVAL_MS).unref();
  // Once Terraform is gone no one reads these, and the command must still be stopped in good order.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  const failure = await perform(task, jobFor(task), stopping.signal, (text) => process.stdout.write(text));
  if (failure === undefined) return;
  process.stderr.write(failure);
  process.exitCode = 1;
}

const [task, directory] = process.argv.slice(2);
if (task === 'serve') new HelperServer(directory).start();
else void performOne(task);
