import { closeSync, openSync } from 'node:fs';
import { idText, mapValues } from '../core/json';
import { onAbort } from './abort';
import { Command } from './command';
import { environmentOf } from './environment';
import { Execution, Outcome } from './execution';
import { exitFailure, overflowed } from './exit-failure';
import { cancelled, codeOf, ProcessError } from './process-error';
import { invocationOf } from './invocation';
import { OutputFile } from './output-file';
import { Scratch } from './scratch';
import { supervise, Supervised } from './supervise';
import { withTimeLimit } from './time-limit';

const OUTPUT_CHECK_MS = 50;
const ID_CHECK_MS = 10;

export function notRun(error: unknown): Outcome {
  if (!(error instanceof ProcessError)) throw error;
  return { failure: error, stdout: Buffer.alloc(0), output: Buffer.alloc(0) };
}

/** Runs a command to its end, within its limits. Secrets are the caller's concern: nothing here resolves or redacts them. */
export async function execute(command: Omit<Command, 'secrets'>, execution: Execution): Promise<Outcome> {
  if (execution.signal.aborted) return notRun(cancelled(false));
  const scratch = new Scratch();
  try {
    if (command.ssh) return await (await import('./ssh/remote')).executeRemotely(command, command.ssh, execution, scratch);
    return await new LocalRun(command, execution, scratch).run();
  } catch (error) {
    return notRun(error);
  } finally {
    scratch.remove();
  }
}

class LocalRun {
  private readonly output?: OutputFile;
  private readonly captured: Buffer[] = [];
  private capturedBytes = 0;
  private child?: Supervised;
  private failure?: ProcessError;

  public constructor(
    private readonly command: Omit<Command, 'secrets'>,
    private readonly execution: Execution,
    private readonly scratch: Scratch,
  ) {
    if (execution.outputFile !== undefined) this.output = new OutputFile(execution.outputFile, scratch.file(''), execution.maxBytes);
  }

  public async run(): Promise<Outcome> {
    const child = this.child = await this.start();
    const outputCheck = this.output && setInterval(() => this.checkOutput(), this.execution.reportId ? ID_CHECK_MS : OUTPUT_CHECK_MS);
    const exit = await withTimeLimit(this.command.timeoutSeconds, this.execution.signal, (signal) => {
      onAbort(signal, () => this.interrupt(signal.reason));
      return child.ended;
    });
    clearInterval(outputCheck);

    this.checkOutput();
    this.failure ??= exitFailure(exit);
    const output = this.readOutput();
    return { failure: this.failure, stdout: Buffer.concat(this.captured), output };
  }

  private async start(): Promise<Supervised> {
    const { program, environment, workingDirectory } = this.command;
    const { input, variables, files = {}, stdout = (chunk): void => this.capture(chunk), stderr } = this.execution;
    const paths = mapValues(files, (content) => this.scratch.file(content));
    if (this.output) paths[this.output.variable] = this.output.path;
    const launch = {
      ...invocationOf(program, this.scratch),
      environment: environmentOf(workingDirectory, environment, variables, paths),
      workingDirectory,
    };

    // Unlike a pipe, a file causes no error or wait if the command never reads it.
    const stdin = openSync(this.scratch.file(input), 'r');
    try {
      return await supervise(launch, { stdin, stdout, stderr });
    } finally {
      closeSync(stdin);
    }
  }

  private capture(chunk: Buffer): void {
    this.capturedBytes += chunk.length;
    if (this.capturedBytes <= this.execution.maxBytes) this.captured.push(chunk);
    else this.overflow('standard output');
  }

  private checkOutput(): void {
    const id = this.execution.reportId && idText(this.output?.findNewId());
    if (id !== undefined) this.execution.reportId?.(id);
    if (this.output?.overflowed) this.overflow(`$${this.output.variable}`);
  }

  private readOutput(): Buffer {
    try {
      return this.output?.read() ?? Buffer.alloc(0);
    } catch (error) {
      this.failure ??= new ProcessError('exit', `left $${this.execution.outputFile} unreadable (${codeOf(error)})`,
        'Write into that file, and keep its owner and mode.', { started: true });
      return Buffer.alloc(0);
    }
  }

  private overflow(where: string): void {
    // Discard the truncated output: it is not a valid result, and it could end in the first half of a secret.
    this.captured.length = 0;
    this.failure ??= overflowed(where, this.execution.maxBytes);
    this.child?.stop();
  }

  /** A command that has already exited keeps its own result. */
  private interrupt(failure: ProcessError): void {
    if (this.child?.stop()) this.failure ??= failure;
  }
}
