import * as assert from 'node:assert';
import * as fs from 'node:fs';
import { Workspace } from '../testing';

/** What one run of Terraform used. All but `seconds` come from Linux's /proc, and are NaN elsewhere. */
export interface Usage {
  readonly seconds: number;
  /** CPU seconds of Terraform itself. */
  readonly terraformCpu: number;
  /** CPU seconds of all that Terraform started and waited for: providers, their hosts, and commands. */
  readonly providerCpu: number;
  /** The peak of the largest provider. */
  readonly megabytes: number;
}

const TICKS_PER_SECOND = 100;
const SAMPLE_MILLISECONDS = 20;
const SAMPLES_PER_MEMORY_SAMPLE = 5;

/** Runs Terraform, which must exit with 0. */
export async function measureRun(workspace: Workspace, args: readonly string[]): Promise<Usage> {
  const before = cpuOf('self').children;
  const start = performance.now();
  const program = await workspace.start([...args, '-no-color', '-input=false']);
  let [terraformCpu, megabytes, samples] = [NaN, 0, 0];
  // Once Terraform has ended, its own time cannot be told from that of its children.
  const sampler = setInterval(() => {
    terraformCpu = cpuOf(program.pid).own || terraformCpu;
    if (samples++ % SAMPLES_PER_MEMORY_SAMPLE === 0) megabytes = Math.max(megabytes, ...childrenOf(program.pid).map(peakOf));
  }, SAMPLE_MILLISECONDS);
  const { exitCode, output } = await program.done.finally(() => clearInterval(sampler));
  const seconds = (performance.now() - start) / 1000;
  assert.strictEqual(exitCode, 0, `terraform ${args.join(' ')} exited with ${exitCode}\n${output.slice(-2000)}`);
  return { seconds, terraformCpu, providerCpu: cpuOf('self').children - before - terraformCpu, megabytes: megabytes || NaN };
}

function cpuOf(pid: number | 'self'): { own: number; children: number } {
  // The fields after the program's name; proc(5) numbers these four from 14 to 17.
  const [user, system, childUser, childSystem] = read(`${pid}/stat`).replace(/^.*\) /s, '').split(' ').slice(11, 15).map(Number);
  return { own: (user + system) / TICKS_PER_SECOND, children: (childUser + childSystem) / TICKS_PER_SECOND };
}

function childrenOf(pid: number): string[] {
  try {
    return fs.readdirSync(`/proc/${pid}/task`).flatMap((thread) => read(`${pid}/task/${thread}/children`).split(' ').filter(Boolean));
  } catch {
    return [];
  }
}

/** A child that has not yet started its own program would show Terraform's memory. */
function peakOf(pid: string): number {
  const [, name, kilobytes] = /^Name:\s*(.*)[^]*^VmHWM:\s*(\d+)/m.exec(read(`${pid}/status`)) ?? [];
  return name === undefined || name === 'terraform' ? 0 : Number(kilobytes) * 1024 / 1e6;
}

/** Gives no text for a process that has ended. */
function read(file: string): string {
  try {
    return fs.readFileSync(`/proc/${file}`, 'utf8');
  } catch {
    return '';
  }
}
