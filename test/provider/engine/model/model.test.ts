import { runHistory } from './history';
import { inScratchDirectory } from './machine';
import { APIS, BACKENDS, Kind, KINDS } from './setup';
import { STEPS } from './steps';
import { ORDERS } from './terraform';
import { FAULTS } from './world';

/*
 * Seeded histories against real providers, with stand-ins for Terraform (terraform.ts) and for the real system (world.ts). steps.ts has
 * what can happen, invariants.ts what must hold, and obstacles.ts when a provider may refuse. MODEL_SEED runs one history of each kind;
 * MODEL_HISTORIES runs more of them.
 */

const HISTORIES = Number(process.env.MODEL_HISTORIES ?? 80);
const ONE_SEED = process.env.MODEL_SEED;
const SEEDS = ONE_SEED ? [Number(ONE_SEED)] : Array.from({ length: HISTORIES }, (_, index) => index + 1);

/** What the histories of every kind of resource must reach. */
const EVENTS_OF_EACH = [
  ...BACKENDS,
  ...ORDERS.map((order) => `creates and deletes, ${order}`),
  ...['create', 'update', 'replace', 'delete'].map((action) => `plan ${action}`),
  'ordinary use', 'success', 'destroyed', 'kill', 'unknown value', 'create-first replacement', 'deposed object kept', 'twin provider block',
  'update is ignored', 'stale read',
];

/** What the histories must reach between them. */
const EVENTS = [
  ...Object.keys(STEPS),
  ...Object.keys(APIS),
  ...(['create', 'read', 'delete'] as const).flatMap((event) => FAULTS[event].map((fault) => `${event} ${fault}`)),
  'error "update failed"',
  'CDKTF', 'HCL', 'far provider block', 'an ignored key drifts', 'tainted', 'refresh finds nothing',
  'update changes the ID', 'the name is taken', 'plan record', 'plan adopt', 'adoption after a kill', 'apply the other stage after a kill',
  'somebody replaces a lost object', 'synthesize for the right stage', 'add a moved block', 'remove the old name from state',
  'remove both instances from state', 'choose another name', 'apply the killed stage first', 'delete by hand, and dismiss the record',
];

const reached = new Set<string>();
let kindsDone = 0;

test.each(Object.keys(KINDS) as Kind[])(`%s resources keep the invariants in ${SEEDS.length} histories`, async (kind) => {
  const counts = new Map<string, number>();
  await inScratchDirectory(async () => {
    for (const seed of SEEDS) await runHistory(kind, seed, counts);
  });
  for (const event of counts.keys()) reached.add(event);
  const wanted = ONE_SEED ? ['start'] : [...EVENTS_OF_EACH, ...KINDS[kind].places.map((place) => `place in ${place}`)];
  expect(wanted.filter((event) => !counts.has(event))).toEqual([]);
  // Each kind adds to these, so only the last one can check them.
  if (++kindsDone === Object.keys(KINDS).length && !ONE_SEED) expect(EVENTS.filter((event) => !reached.has(event))).toEqual([]);
}, 60_000 + 1000 * HISTORIES);
