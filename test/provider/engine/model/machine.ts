import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Violation } from './log';
import { Setup } from './setup';
import { Instance } from './terraform';

/** The port in the user's shell. It can choose the state, and the system that commands reach. */
export const PLACE_OF_PORT: Record<string, string> = { 5001: 'staging', 5002: 'prod' };

export type Home = 'home' | 'other-home';

const TICK_MS = 250;
const LONGEST_COMMAND_MS = 600_000;

let lastPid = 1;

/** Jest gives each test file its own copy of `process`. */
function setPid(value: number): void {
  Object.defineProperty(process, 'pid', { value, configurable: true });
}

/** Runs `work` in a new working directory, with a clock that moves only in `untilSettled`. */
export async function inScratchDirectory(work: () => Promise<void>): Promise<void> {
  // The provider writes a record for each create, which on a disk takes a third of the test's time.
  const [before, directory] = [process.cwd(), mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'model-'))];
  const { env, pid } = process;
  process.chdir(directory);
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'] });
  try {
    await work();
  } finally {
    jest.useRealTimers();
    process.env = env;
    setPid(pid);
    process.chdir(before);
    rmSync(directory, { recursive: true });
  }
}

/** Moves the clock on whenever everything is waiting, until `work` has ended or `isKilled` says to stop. */
export async function untilSettled(work: Promise<void>, isKilled: () => boolean): Promise<void> {
  let isSettled = false;
  work.catch(() => undefined).finally(() => isSettled = true);
  for (let waited = 0; !isSettled && !isKilled(); waited += TICK_MS) {
    if (waited > LONGEST_COMMAND_MS) throw new Violation('A command ends: it has waited for ten minutes');
    jest.advanceTimersByTime(TICK_MS);
    await nextTurn();
  }
  jest.clearAllTimers();
  if (isSettled) await work;
}

/** The files and processes that a provider can see. One Terraform command runs at a time, in the working directory. */
export class Machine {
  public words: readonly string[] = [];
  public ledger: string[] = [];
  /** A plan may be made under another home directory than its apply. */
  public home: Home = 'home';
  private readonly files = new Map<string, string>();
  private serial = 0;

  public constructor(private readonly setup: Setup) {
    for (const name of readdirSync('.')) rmSync(name, { recursive: true });
    for (const home of ['home', 'other-home']) mkdirSync(home);
    jest.setSystemTime(jest.getRealSystemTime());
    if (setup.backend !== 'local workspaces') this.write('.terraform/terraform.tfstate', '{"backend":{"type":"pg","config":{}}}');
  }

  public get stateDirectory(): string {
    return join(process.cwd(), this.home);
  }

  public start(stage: string, words: readonly string[], environment = {}): void {
    const { backend, placeIn } = this.setup;
    const hasPorts = backend === 'remote states on two ports';
    const port = Object.keys(PLACE_OF_PORT).find((key) => PLACE_OF_PORT[key] === stage) as string;
    process.env = {
      ...environment,
      ...!hasPorts && { TF_WORKSPACE: stage },
      ...(hasPorts || placeIn === 'the shell\'s environment') && { PGPORT: port },
    };
    this.words = words;
    this.ledger = [];
    // Terraform and all of its providers count as one process, which is the only one alive.
    setPid(++lastPid);
  }

  /** Only the local backend has a file that the provider can read. */
  public saveState(stage: string, type: string, state: readonly Instance[]): void {
    if (this.setup.backend !== 'local workspaces') return;
    const resources = state.map(({ address, attributes }) => ({ mode: 'managed', type, name: address, instances: [{ attributes }] }));
    this.write(`terraform.tfstate.d/${stage}/terraform.tfstate`, JSON.stringify({ serial: ++this.serial, lineage: stage, resources }));
  }

  public write(path: string, text: string): void {
    if (this.files.get(path) === text) return;
    if (!this.files.has(path)) mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    this.files.set(path, text);
  }
}
