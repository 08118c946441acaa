import { runHistory } from './history';
import { RULES } from './invariants';
import { APIS, TypeName } from './setup';
import { STEPS } from './steps';
import { ORDERS } from './terraform';
import { FAULTS } from './world';
import { ObjectType } from '../../../../provider/builtin/object/type';
import { CreatedObjects } from '../../../../provider/engine/created-objects';
import * as decisions from '../../../../provider/engine/decide';
import { CreateLog } from '../../../../provider/engine/recovery/create-log';
import * as storedCode from '../../../../provider/engine/stored-code';
import { TypedType } from '../../../../provider/sdk/typed/type';

/*
 * Seeded histories against the real engine, with stand-ins for Terraform (terraform.ts) and for the real system (world.ts).
 * steps.ts has what can happen, and invariants.ts what must hold. MODEL_SEED runs one history; MODEL_HISTORIES runs more of them.
 */

const HISTORIES = Number(process.env.MODEL_HISTORIES ?? 1000);
const ONE_SEED = process.env.MODEL_SEED;

const EVENTS = [
  ...Object.keys(STEPS),
  ...Object.keys(APIS),
  ...Object.entries(FAULTS).flatMap(([event, faults]) => faults.map((fault) => `${event} fails ${fault}`)),
  ...ORDERS.map((order) => `creates and deletes, ${order}`),
  ...['environment', 'text', 'ssh'].map((part) => `place in ${part}`),
  ...['create', 'update', 'record', 'replace', 'delete'].map((action) => `plan ${action}`),
  'CDKTF', 'HCL', 'older Terraform', 'newer Terraform', 'an ignored key drifts',
  'success', 'tainted', 'unknown value', 'create-first replacement', 'deposed object kept', 'refresh finds nothing',
  'update changes the ID', 'create is refused', 'warning "delete was skipped"', 'error "delete was not run"',
  'warning "adopted ID from an interrupted apply"',
  'error "its object is still to be deleted for another resource"',
];

const EVENTS_OF: Record<TypeName, string[]> = {
  object: [...EVENTS, 'plan adopt'],
  typed: EVENTS.filter((kind) => kind !== 'apply a saved plan after another synth'),
};

async function runHistories(type: TypeName): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  for (let seed = 1; seed <= HISTORIES; seed++) await runHistory(type, seed, counts);
  return counts;
}

afterEach(() => jest.restoreAllMocks());

describe.each(['object', 'typed'] as const)('%s resources', (type) => {
  if (ONE_SEED) {
    test(`keep the invariants in the history ${ONE_SEED}`, () => expect(runHistory(type, Number(ONE_SEED))).resolves.toBeUndefined());
    return;
  }

  test(`keep the invariants in ${HISTORIES} histories, which reach every kind of event`, async () => {
    const counts = await runHistories(type);
    expect(EVENTS_OF[type].filter((kind) => (counts.get(kind) ?? 0) < 3)).toEqual([]);
  }, 300 * HISTORIES);

  describe('break an invariant when', () => {
    test('read and delete run with the code and options of the last synth', async () => {
      jest.spyOn(storedCode, 'chooseSettings').mockImplementation((_stored, current) => ({ settings: current }));
      await expect(runHistories(type)).rejects.toThrow(new RegExp(`^(${RULES.described}|${RULES.tracked})[^]*Seed \\d+[^]*synth`));
    });

    test('delete does not look at what the run has created', async () => {
      jest.spyOn(CreatedObjects.prototype, 'delete').mockImplementation((_identity, _old, work) => work().then(() => 'deleted'));
      await expect(runHistories(type)).rejects.toThrow(new RegExp(`^${RULES.desired}: \\w+ has no object`));
    });

    test('create does not look for what a killed apply has made', async () => {
      jest.spyOn(CreateLog.prototype, 'claim').mockResolvedValue(undefined);
      await expect(runHistories(type)).rejects.toThrow(new RegExp(`^${RULES.tracked}[^]*be killed`));
    });

    test('drift that ignore_changes puts into the configuration counts as an edit', async () => {
      const { decide } = decisions;
      jest.spyOn(decisions, 'decide').mockImplementation((prior, wanted, policy) => {
        const blind = decide({ ...prior, observed: prior.applied, outputs: {} }, { ...wanted, ignoresChanges: false }, policy);
        return wanted.ignoresChanges && blind.action === 'replace' ? blind : decide(prior, wanted, policy);
      });
      // Terraform ignores an attribute that shows no change, but `memo` always shows one.
      const owner = (type === 'typed' ? TypedType : ObjectType).prototype;
      jest.spyOn(owner, 'forcingAttributes').mockReturnValue(['memo']);
      await expect(runHistories(type)).rejects
        .toThrow(new RegExp(`^(${RULES.needed}|${RULES.empty}: it would replace)[^]*ignore_changes`));
    });
  });
});
