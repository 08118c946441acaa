import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { BOOTSTRAP, instructionsFor } from './bootstrap';
import { SshClient } from './client';
import { diagnose } from './diagnose';
import { Session } from './session';
import { timeLimitFix } from '../../core/diagnostic';
import { onAbort, pause } from '../abort';
import { Command, SshTarget } from '../command';
import { Execution, Outcome } from '../execution';
import { ProcessError } from '../process-error';
import { withLock } from '../lock';
import { tailOf } from '../log-tail';
import { Scratch } from '../scratch';
import { supervise } from '../supervise';
import { withTimeLimit } from '../time-limit';

const RETRY_MS = 1000;

/** As `execute`, on another host. Waiting for the host counts towards the time-out. Throws a `ProcessError` if the command never starts. */
export function executeRemotely(
  command: Omit<Command, 'secrets'>,
  target: SshTarget,
  execution: Execution,
  scratch: Scratch,
): Promise<Outcome> {
  return withTimeLimit(command.timeoutSeconds, execution.signal, (signal) => runWhenReachable(command, target, execution, scratch, signal));
}

async function runWhenReachable(
  command: Omit<Command, 'secrets'>,
  target: SshTarget,
  execution: Execution,
  scratch: Scratch,
  signal: AbortSignal,
): Promise<Outcome> {
  let waitingOn: ProcessError | undefined;
  try {
    const client = await SshClient.for(target, scratch, execution, signal);
    while (!signal.aborted) {
      const mark = randomBytes(12).toString('hex');
      const input = instructionsFor(mark, command, target.directory, execution);
      let said = await connect(client, signal);
      if (said === undefined) {
        const session = new Session(target.host, mark, execution);
        const outcome = await session.run(client.launch(BOOTSTRAP), input, (stop) => onAbort(signal, () => stop(signal.reason)));
        if (session.started) return outcome;
        said = session.said;
      }
      if (signal.aborted) break;
      const { failure, isTransient } = diagnose(target, execution.redactor.text(`${client.takeProxyLog()}\n${said}`.trimStart()));
      if (!isTransient) throw failure;
      if (!waitingOn) execution.stderr(Buffer.from(`Waiting for ${target.host} to accept SSH connections.\n`));
      waitingOn = failure;
      await pause(RETRY_MS, signal);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  const { kind, message } = signal.reason as ProcessError;
  const fix = ['Check that the host is up and reachable.', timeLimitFix((limit) => `If it needs longer, raise ${limit}.`)];
  throw new ProcessError(kind, `${message}, waiting for SSH on ${target.host}`, fix, { logTail: waitingOn?.logTail });
}

/** Opens the shared connection unless it is already open. If that fails, it returns the error output of `ssh`. */
async function connect(client: SshClient, signal: AbortSignal): Promise<string | undefined> {
  const { socket } = client;
  if (socket === undefined || existsSync(socket)) return undefined;
  return withLock(socket, signal, async () => {
    if (existsSync(socket)) return undefined;
    let said = '';
    const stderr = (chunk: Buffer): void => void (said = tailOf(said + chunk.toString()));
    // The connection has its own process, so that stopping a command never closes it, or the connection to a bastion.
    const master = await supervise(client.launch('exit 0', true), { stdin: 'pipe', stdout: () => undefined, stderr });
    master.stdin?.end();
    const stopListening = onAbort(signal, () => master.stop());
    const { code } = await master.ended;
    stopListening();
    return code === 0 ? undefined : said;
  });
}
