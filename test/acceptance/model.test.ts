import * as fc from 'fast-check';
import { Fleet, Kind, KINDS } from './support/fleet';

const ROUNDS = 9;
const MOVES = ['rest', 'change', 'change', 'revert', 'drift', 'vanish', 'replace', 'remove'] as const;
type Move = typeof MOVES[number];

/** What the contract says of one object. Its commands fail before they have any effect. */
class Model {
  public wanted?: string = 'a:0';
  public real?: string;
  /** The value in state. */
  private applied?: string;
  private unfinished?: 'create' | 'update' | 'delete';
  private events: string[] = [];

  public constructor(public readonly name: string, public readonly kind: Kind, public readonly read: boolean) {}

  /** The cases in which only the journal knows what happened; see docs/how-it-works/classic-wiring.md. */
  public get needsJournal(): boolean {
    return this.kind.classic && (this.unfinished === 'delete' || (this.unfinished === 'update' && this.real !== this.applied));
  }

  public move(move: Move, round: number, fleet: Fleet): void {
    if (this.unfinished === 'delete') return;
    const key = this.wanted?.split(':')[0];
    if (!key) {
      this.wanted = `a:${round}`;
    } else if (move === 'change') {
      this.wanted = `${key}:${round}`;
    } else if (move === 'revert') {
      this.wanted = this.applied ?? this.wanted;
    } else if (move === 'replace' && this.kind.keyed) {
      this.wanted = `k${round}:0`;
    } else if (move === 'remove') {
      this.wanted = undefined;
    } else if (move === 'drift' && this.real) {
      fleet.put(this.name, this.real = `${key}:drift`, this.kind);
    } else if (move === 'vanish' && this.real) {
      fleet.lose(this.name, key);
      this.real = undefined;
    }
  }

  public apply(failing?: string): { events: string[]; failed: boolean } {
    this.events = [];
    const failed = !this.converge(failing);
    return { events: this.events, failed };
  }

  private converge(failing?: string): boolean {
    const { wanted } = this;
    if (!this.kind.classic && this.read && !this.real) this.applied = this.unfinished = undefined;
    if (this.applied && (this.unfinished === 'create' || this.applied.split(':')[0] !== wanted?.split(':')[0])) {
      if (this.read || this.unfinished !== 'create') {
        this.events.push(`delete ${this.applied}`);
        if (failing === 'delete' && (this.real || !this.read)) return this.fail('delete');
      }
      this.applied = this.real = this.unfinished = undefined;
    }
    if (!wanted) return true;
    if (!this.applied || (this.read && !this.real)) {
      this.events.push(`create ${wanted}`);
      if (failing === 'create') {
        if (!this.kind.classic) return this.fail(undefined);
        const tainted = !this.applied;
        this.applied = wanted;
        return this.fail(tainted ? 'create' : undefined);
      }
    } else if (wanted !== this.applied || this.unfinished || (this.read && this.real !== wanted)) {
      this.events.push(`update ${this.applied}>${wanted}`);
      if (failing === 'update') return this.fail('update');
    } else {
      return true;
    }
    this.applied = this.real = wanted;
    this.unfinished = undefined;
    return true;
  }

  private fail(event: Model['unfinished']): false {
    this.unfinished = event;
    return false;
  }
}

test('random histories run exactly the commands that the model does', async () => {
  const shapes = KINDS.flatMap((kind) => [true, true, false, false].map((read) => ({ kind, read })));
  const exactly = <T>(item: fc.Arbitrary<T>, length: number) => fc.array(item, { minLength: length, maxLength: length });
  const step = fc.record({ move: fc.constantFrom(...MOVES), failing: fc.constantFrom(undefined, undefined, 'create', 'update', 'delete') });
  const history = exactly(fc.record({ elsewhere: fc.boolean(), steps: exactly(step, shapes.length) }), ROUNDS);

  await fc.assert(fc.asyncProperty(fc.noBias(history), async (rounds) => {
    const fleet = new Fleet(KINDS[0]);
    const models = shapes.map(({ kind, read }, index) => new Model(`object${index}`, kind, read));
    const apply = async (failing: (string | undefined)[]) => {
      fleet.faults(...models.flatMap(({ name }, index) => (failing[index] ? [`${name}.fail-${failing[index]}`] : [])));
      const members = models.flatMap(({ name, kind, read, wanted: value }) => (value ? [[name, { value, kind, read }]] : []));
      fleet.synth(Object.fromEntries(members));
      const results = models.map((model, index) => ({ name: model.name, ...model.apply(failing[index]) }));
      const events = Object.fromEntries(results.filter((result) => result.events.length > 0).map((result) => [result.name, result.events]));
      await fleet.apply(results.some(({ failed }) => failed) ? 'fails' : 'succeeds', events);
      expect(fleet.objects()).toEqual(models.flatMap(({ name, real }) => (real ? [`${name}.${real.split(':')[0]}`] : [])).sort());
    };

    for (const [round, { elsewhere, steps }] of rounds.entries()) {
      if (elsewhere && !models.some(({ needsJournal }) => needsJournal)) fleet.forget();
      models.forEach((model, index) => model.move(steps[index].move, round, fleet));
      await apply(steps.map(({ failing }) => failing));
    }
    models.forEach((model) => model.wanted = undefined);
    await apply([]);
    expect(fleet.workspace.state().resources).toEqual([]);
  }), { seed: 20240, numRuns: 1, endOnFailure: true, includeErrorInReport: true });
});
