import * as assert from 'node:assert';
import { createHash, randomInt, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { Family, Member } from './family';
import { Change, FILES, World } from './world';
import { Workspace } from '../testing';

/* Applies random changes while it kills processes, and counts the harm. The seed fixes the choices, but not the timing. */

const { values: flags } = parseArgs({
  args: process.argv.slice(3),
  options: { applies: { type: 'string', default: '200' }, seed: { type: 'string', default: String(randomInt(1e6)) } },
});
assert.match(flags.applies, /^[1-9]\d*$/, '--applies takes a whole number above 0.');
assert.ok(fs.existsSync(`/proc/self/task/${process.pid}/children`), 'The soak finds its descendants in /proc. Run it on Linux.');

const TOOLS = path.join(__dirname, '..', '.tools');
const CLEAN_EVERY = 5;
const HANG_MS = 90_000;
const SECRET = randomUUID();

const kills = { 'Terraform': 0, 'provider': 0, 'module host': 0, 'command': 0 };
type Target = keyof typeof kills;
const TARGETS = Object.keys(kills) as Target[];
const faults = {
  'lost objects': 0, 'missed deletes': 0, 'leaked processes': 0, 'leaked files': 0, 'leaked secrets': 0, 'failed runs': 0,
  'creates that had reported an ID, and were not adopted': 0, 'creates that were repeated without an error': 0,
};
/** The creates of the last run that made an object which state lacks. */
let unrecorded: (Change & { hasReported: boolean })[] = [];
let adoptedCreates = 0;
let stoppedCreates = 0;
let dismissedRecords = 0;
let unprovenObjects = 0;
let emptiedStates = 0;
let step = 0;

function generator(stream: string): () => number {
  let drawn = 0;
  return () => createHash('sha256').update(`${flags.seed} ${stream} ${drawn++}`).digest().readUInt32BE() / 2 ** 32;
}

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'soak-')));
const [HOME, TMPDIR, WORLD] = ['home', 'tmp', 'world'].map((name) => path.join(root, name));
fs.mkdirSync(TMPDIR);
fs.cpSync(path.join(TOOLS, 'providers', 'plugins'), path.join(HOME, '.terraform.d', 'plugins'), { recursive: true });
const unset = Object.keys(process.env).filter((name) => /^(TF_|XDG_|NODE_EXTRA_CA_CERTS)/.test(name)).map((name) => [name, undefined]);
const world = new World(WORLD, generator('changes'));
const workspace = new Workspace({
  terraform: path.join(TOOLS, 'terraform', 'bin', 'terraform'),
  env: { ...Object.fromEntries(unset), HOME, TMPDIR, WORLD, SOAK_TOKEN: SECRET },
  files: FILES,
});

function count(fault: keyof typeof faults, found: readonly string[]): void {
  faults[fault] += found.length;
  found.forEach((what) => console.log(`Apply ${step}, ${fault}: ${what}`));
}

function isTarget(target: Target, { pid, command }: Member, terraform: number): boolean {
  if (target === 'Terraform') return pid === terraform;
  if (target === 'provider') return command.includes('terraform-provider-stateful');
  return world.events().some((event) => event.pid === pid && event.key.startsWith('module') === (target === 'module host'));
}

/** Runs Terraform. With a target, kills one such process soon after a change has begun. */
async function run(command: 'apply' | 'destroy', target?: Target): Promise<void> {
  const random = generator(`kill ${step}`);
  world.clearEvents();
  const terraform = await workspace.start([command, '-no-color', '-input=false', '-auto-approve']);
  const family = new Family(terraform.pid, `WORLD=${WORLD}`);
  const deadline = Date.now() + HANG_MS;
  let [killAt, victim]: [number?, Member?] = [];
  while (!await Promise.race([terraform.done, sleep(20)])) {
    const living = family.living();
    if (Date.now() > deadline) {
      count('failed runs', ['Terraform hangs']);
      living.forEach((member) => family.kill(member));
    }
    if (!target || victim || world.events().length === 0) continue;
    killAt ??= Date.now() + random() * (target === 'Terraform' || target === 'provider' ? 400 : 100);
    if (Date.now() < killAt) continue;
    const candidates = living.filter((member) => isTarget(target, member, terraform.pid));
    const chosen = candidates[Math.floor(random() * candidates.length)];
    if (chosen && family.kill(chosen)) {
      victim = chosen;
      kills[target]++;
    }
  }
  const { exitCode, output } = await terraform.done;
  count('leaked processes', (await family.settle()).map((member) => member.command));
  const events = world.events();
  fs.appendFileSync(path.join(root, 'log'), `=== ${step}, killed ${victim ? target : 'nothing'}: ${JSON.stringify(events)}\n`);
  fs.appendFileSync(path.join(root, 'log'), `${output.replaceAll(SECRET, 'LEAKED')}\n`);
  checkLeaks(output);

  checkRecovered(output);
  if (!victim && exitCode !== 0 && dismissRecords(output)) return run(command);
  if (!victim) return checkConverged(exitCode, output);
  if (target === 'Terraform') restoreState();
  // The death of one command or host excuses only the creates that it was running.
  const cut = events.filter(
    ({ event, pid }) => event === 'create' && (target === 'Terraform' || target === 'provider' || pid === victim.pid),
  );
  const hasReported = ({ key }: Change): boolean => events.some((other) => other.event === 'reported' && other.key === key);
  const lacking = cut.filter((create) => world.unrecorded(create, workspace.state()).length > 0);
  unrecorded = lacking.map((create) => ({ ...create, hasReported: hasReported(create) }));
  // Terraform and the provider are alive, so it is this run that must say what has happened.
  if (target === 'command' || target === 'module host') checkRecovered(output);
}

/** Each create that state lacked must have been adopted, or else be named by an error. Then its object is removed, as a user would. */
function checkRecovered(output: string): void {
  for (const create of unrecorded.splice(0)) {
    const says = (text: string): boolean => new RegExp(`/${create.key.split('-')[0]}: (${text})`).test(output);
    if (says('adopted "')) {
      adoptedCreates++;
      continue;
    }
    if (create.hasReported) count('creates that had reported an ID, and were not adopted', [create.key]);
    else if (says('an interrupted apply may have left|create failed')) stoppedCreates++;
    else count('creates that were repeated without an error', [create.key]);
    world.unrecorded(create, workspace.state()).forEach((object) => world.remove(object));
  }
}

/** Removes the create records that the errors name, as they say to once the objects are dealt with. Gives false if they name none. */
function dismissRecords(output: string): boolean {
  const files = new Set(output.match(/(?<=^ +)\/\S+\/creates\/\w+\/\S+$/gm));
  files.forEach((file) => fs.rmSync(file));
  dismissedRecords += files.size;
  return files.size > 0;
}

/** Terraform's local backend empties the file before it writes, so a kill in between loses all of state. */
function restoreState(): void {
  const [state, backup] = ['terraform.tfstate', 'terraform.tfstate.backup'];
  if (!workspace.exists(backup) || workspace.read(state) !== '') return;
  emptiedStates++;
  workspace.write(state, workspace.read(backup));
}

function checkConverged(exitCode: number | null, output: string): void {
  if (exitCode !== 0) return count('failed runs', [output.slice(-1500)]);
  count('lost objects', world.lost());
  const unwanted = world.unwanted();
  unprovenObjects += unwanted.filter((key) => world.isUnproven(key)).length;
  count('missed deletes', unwanted.filter((key) => !world.isUnproven(key)));
  unwanted.forEach((key) => world.remove(key));
}

function checkLeaks(output: string): void {
  const files = [root, workspace.directory].flatMap(filesUnder).filter((file) => !file.includes('/terraform-provider-'));
  count('leaked secrets', [
    ...(output.includes(SECRET) ? ['output'] : []),
    ...files.filter((file) => fs.readFileSync(file).includes(SECRET)),
  ]);
  const left = fs.readdirSync(TMPDIR);
  // The sockets of HashiCorp's providers, and Terraform's own files.
  count('leaked files', left.filter((name) => !/^(plugin|terraform-[a-z-]+)\d+$/.test(name)));
  left.forEach((name) => fs.rmSync(path.join(TMPDIR, name), { recursive: true, force: true }));
}

function filesUnder(directory: string): string[] {
  return fs.readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(directory, entry.name);
    return entry.isDirectory() ? filesUnder(file) : entry.isFile() ? [file] : [];
  });
}

async function main(): Promise<void> {
  console.log(`Seed ${flags.seed}, in ${root}`);
  const random = generator('targets');
  let applies = Number(flags.applies);
  // Ctrl-C makes the next apply the last, so that the counts are not lost.
  process.once('SIGINT', () => applies = Math.min(applies, step + 1));
  while (step < applies) {
    // Terraform prints warnings at its end, so the apply that recovers is not killed.
    const clean = ++step % CLEAN_EVERY === 0 || step === applies || unrecorded.length > 0;
    // A clean apply gets no new changes, which would hide a change that was wrongly recorded as done.
    if (!clean || step === 1) world.change();
    world.edit(unrecorded.map(({ key }) => key));
    workspace.synth((stack) => world.define(stack));
    await run('apply', clean ? undefined : TARGETS[Math.floor(random() * TARGETS.length)]);
    if (step % 20 === 0) console.log(`${step} applies, kills ${JSON.stringify(kills)}`);
  }
  world.wantNothing();
  await run('destroy');

  const apart = {
    'creates that state lacked, and the next apply adopted': adoptedCreates,
    'creates that had reported no ID, and got an error': stoppedCreates,
    'create records that were dismissed': dismissedRecords,
    'objects with no read, left by a create that never finished': unprovenObjects,
    'state files that Terraform left empty': emptiedStates,
  };
  console.table({ applies, ...kills, ...apart, ...faults });
  if (Object.values(faults).some((found) => found > 0)) throw new Error(`The soak found faults. Terraform's output is in ${root}/log.`);
  fs.rmSync(root, { recursive: true });
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
}).finally(() => workspace.dispose());
