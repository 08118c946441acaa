import { Worker, WorkerKind } from './worker';
import { isPythonModule, MODULE_HOST_ARGUMENT, moduleHostOf } from '../../core/entry';
import { oncePerObject } from '../../core/lazy';
import { sha256 } from '../../core/sha256';
import { Command } from '../../process/command';
import { environmentOf } from '../../process/environment';
import { Invocation, invocationOf } from '../../process/invocation';
import { Program } from '../../process/program';
import { Scratch } from '../../process/scratch';
import { copyScript } from '../../process/script-files';
import { pythonHost } from '../python/invocation';

const serving = new Map<string, Worker>();
const alive = new Set<Worker>();
const digestOfScript = oncePerObject<Buffer, string>(sha256);

/** The process for this program and environment, which is started if there is none. Throws a `ProcessError`. */
export function workerFor(command: Command, secrets: Record<string, string>, isModule: boolean): Worker {
  const { program, environment, workingDirectory } = command;
  const key = JSON.stringify([isModule, identifyCommand(command)]);
  const known = serving.get(key);
  if (known && !known.retired) return known;

  const scratch = new Scratch();
  const variables = environmentOf(workingDirectory, environment, secrets);
  const [kind, invocation] = isModule ? moduleHost(program, variables, scratch) : ['worker' as const, invocationOf(program, scratch)];
  const worker = new Worker({ ...invocation, environment: variables, workingDirectory }, kind);
  serving.set(key, worker);
  alive.add(worker);
  void worker.ended.then(() => {
    alive.delete(worker);
    scratch.remove();
  });
  return worker;
}

export async function closeWorkers(): Promise<void> {
  await Promise.all([...alive].map((worker) => worker.close()));
}

function moduleHost(program: Program, variables: Record<string, string>, scratch: Scratch): [WorkerKind, Invocation] {
  if (program.kind !== 'script') throw new TypeError('A module is a file.');
  if (isPythonModule(program.name)) return ['python-host', pythonHost(program, variables, scratch)];
  const file = program.path ?? copyScript(program, program.content, scratch).file;
  const argv = [process.execPath, moduleHostOf(__filename), MODULE_HOST_ARGUMENT, file];
  return ['node-host', { argv, origin: 'the installation of Node' }];
}

/**
 * Secrets are identified by their sources, not their values. Otherwise a secret that changes each time would start a new process for each
 * call.
 */
function identifyCommand({ program, environment, workingDirectory, secrets }: Command): unknown {
  const sources = Object.keys(secrets).sort().map((name) => {
    const source = secrets[name];
    return [name, source.kind === 'command' ? identifyCommand(source.command) : source];
  });
  return [identify(program), workingDirectory, Object.entries(environment).sort(), sources];
}

function identify(program: Program): unknown {
  if (program.kind !== 'script') return program;
  if (program.bundle) return [program.bundle.sha256, program.args];
  return [digestOfScript(program.content), program.args];
}
