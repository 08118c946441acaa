import { splitAtMarks } from './marks';
import { Execution, Outcome } from '../execution';
import { exitFailure, overflowed } from '../exit-failure';
import { ProcessError } from '../process-error';
import { Launch } from '../launch';
import { tailOf } from '../log-tail';
import { GRACE_MS } from '../process-tree';
import { supervise, Supervised } from '../supervise';

/** How long the host has to stop the command and confirm it, before we disconnect. */
const HANG_UP_MS = GRACE_MS + 5000;
const SSH_ERROR = 255;

/** One run of the bootstrap script. */
export class Session {
  public started = false;
  /** The error output of `ssh` and of the login shell before the command started. */
  public said = '';

  private readonly captured: Record<'start' | 'output', Buffer[]> = { start: [], output: [] };
  private capturedBytes = 0;
  private phase = '';
  private logging = false;
  private logEnded = false;
  private exitCode?: number;
  private failure?: ProcessError;
  private child?: Supervised;
  private hangUp?: NodeJS.Timeout;

  public constructor(private readonly host: string, private readonly mark: string, private readonly execution: Execution) {}

  /** `connected` gets the function that stops the command, once there is one to stop. */
  public async run(launch: Launch, input: Buffer, connected: (stop: (failure: ProcessError) => void) => void): Promise<Outcome> {
    this.child = await supervise(launch, {
      stdin: 'pipe',
      stdout: splitAtMarks(this.mark, (chunk) => this.takeOutput(chunk), (label) => this.enter(label)),
      stderr: splitAtMarks(this.mark, (chunk) => this.takeLog(chunk), (label) => this.enterLog(label)),
    });
    this.child.stdin?.write(input);
    connected((failure) => this.stop(failure));
    const { code } = await this.child.ended;
    clearTimeout(this.hangUp);
    // `ssh` prints no error when a shared connection is lost.
    if (code === SSH_ERROR) this.said ||= 'Connection closed';

    const complete = this.phase === 'output' && code === 0 && this.exitCode !== undefined;
    const failure = this.failure ?? (complete ? exitFailure({ code: this.exitCode ?? null, signal: null }) : this.lost());
    return { failure, stdout: Buffer.concat(this.captured.start), output: Buffer.concat(this.captured.output) };
  }

  private lost(): ProcessError {
    const fix = 'It may or may not have finished. Check the host, and run Terraform again.';
    return new ProcessError('signal', `lost its SSH connection to ${this.host}`, fix, { started: true });
  }

  private enter(label: string): void {
    const [phase, code] = label.split(' ');
    this.phase = phase;
    this.started = true;
    this.capturedBytes = 0;
    if (phase === 'start' && !this.hangUp) this.child?.stdin?.write('go\n');
    if (phase === 'exit') this.exitCode = Number(code);
    this.finishIfExited();
  }

  private enterLog(label: string): void {
    this.logging = label === 'start';
    this.logEnded = label === 'exit';
    this.started = true;
    this.finishIfExited();
  }

  private finishIfExited(): void {
    if (this.exitCode !== undefined && this.logEnded) this.giveVerdict('done');
  }

  private takeOutput(chunk: Buffer): void {
    const { phase } = this;
    if (phase !== 'start' && phase !== 'output') return;
    if (phase === 'start' && this.execution.stdout) return this.execution.stdout(chunk);
    this.capturedBytes += chunk.length;
    if (this.capturedBytes <= this.execution.maxBytes) return void this.captured[phase].push(chunk);
    this.captured[phase] = [];
    this.failure ??= overflowed(phase === 'start' ? 'standard output' : `$${this.execution.outputFile}`, this.execution.maxBytes);
    this.giveVerdict('stop');
  }

  private takeLog(chunk: Buffer): void {
    if (this.logging) this.execution.stderr(chunk);
    else if (!this.logEnded) this.said = tailOf(this.said + chunk.toString());
  }

  /** A command that has already exited keeps its own result. */
  private stop(failure: ProcessError): void {
    if (this.exitCode === undefined) this.failure ??= failure;
    if (this.started) this.giveVerdict('stop');
    else this.child?.stop();
  }

  private giveVerdict(verdict: 'done' | 'stop'): void {
    if (this.hangUp) return;
    this.child?.stdin?.end(`${verdict}\n`);
    this.hangUp = setTimeout(() => this.child?.stop(), verdict === 'stop' ? HANG_UP_MS : HANG_UP_MS * 10);
  }
}
