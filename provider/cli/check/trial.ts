import { randomUUID } from 'node:crypto';
import { MethodChecks, StoredSample } from './method-checks';
import { IGNORE_KEYS } from '../../engine/advice';
import { DiagnosticError, paragraphs, Text, textOf } from '../../core/diagnostic';
import { Json } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { flatDifferences } from '../../engine/drift/compare';
import { Write } from '../../engine/drift/detector';
import { idIn } from '../../engine/kinds';
import { Lifecycle } from '../../engine/lifecycle';
import { identityOf } from '../../engine/ownership/likeness';
import { Run } from '../../engine/ownership/run';
import { Reconciler, ReconcilerOptions } from '../../engine/reconciler';
import { newRecord, ObjectRecord } from '../../engine/record';
import { GONE } from '../../handlers/handler';

export interface Sample {
  readonly desired: Json;
  readonly updated: Json;
  /** For upgrade. */
  readonly stored?: StoredSample;
  readonly ignoreDrift?: readonly string[];
  /** A map or string, whose read runs before create and must find nothing beyond the desired keys. */
  readonly isClassic: boolean;
  /** For a typed resource, whose schema says how its values are compared. */
  readonly engine?: ReconcilerOptions;
}

/** `breach` is absent for a step that went well. */
export type Report = (step: string, breach?: Text) => void;

/** Leaves the read after a write to the trial, which reports it as a step of its own. */
export class StepwiseReconciler extends Reconciler {
  protected override get trustsWrites(): boolean {
    return true;
  }
}

/** Takes one object through its life with the provider's own engine, and reports each step. */
export class Trial {
  /** The object that we made, until we have seen it deleted. */
  private object?: ObjectRecord;
  /** The errors and warnings that the engine has reported in this step. */
  private breaches: Text[] = [];

  public constructor(private readonly lifecycle: Lifecycle, private readonly sample: Sample, private readonly report: Report) {}

  /** Describes the object, if it may still exist. A generated ID would tell the user nothing, so the value is shown instead. */
  public get leftover(): string | undefined {
    const { object } = this;
    return object && (idIn(object.reported) === undefined ? writeJson(object.applied).slice(0, 200) : `"${object.id}"`);
  }

  /** `cleanUp` is the same handler with a separate abort signal, so that an interrupted trial can still delete its object. */
  public async run(cleanUp: Lifecycle): Promise<void> {
    const { lifecycle, sample: { desired, updated, isClassic } } = this;
    if (!lifecycle.can('create')) return this.report('start', 'There is no create or update to make the object with. Nothing ran.');
    if (!lifecycle.can('delete')) return this.report('start', 'There is no delete, so the object would be left behind. Nothing ran.');
    if (!await this.checkBeforeCreate()) return;
    const engine = this.engineFor(lifecycle);
    const id = isClassic ? randomUUID() : undefined;
    if (id !== undefined && !await this.expectGone(engine, newRecord(id, 'unproven', desired), 'read before create')) return;

    const change = (name: string, work: (object: ObjectRecord) => Promise<ObjectRecord>): Promise<boolean> => this.step(name, async () => {
      this.object = await work(this.object as ObjectRecord);
    });
    if (await change('create', () => engine.create({ id, desired, wasGone: isClassic && lifecycle.can('read') }))) {
      await this.expectMatch(engine, 'create');
      const created = this.object as ObjectRecord;
      if (lifecycle.can('list')) await this.step('list after create', () => this.checksOf(lifecycle).listShows(created));
      const isUpdated = lifecycle.can('update') && await change('update', (object) => engine.update(object, { desired: updated }));
      if (isUpdated) await this.expectMatch(engine, 'update');
    }
    const { object } = this;
    if (!object) return;
    const cleaner = this.engineFor(cleanUp);
    const isDeleted = await this.step('delete', () => cleaner.delete(object));
    if (!isDeleted || !await this.expectGone(cleaner, object, 'read after delete')) return;
    const isUnlisted = !cleanUp.can('list') || await this.step('list after delete', () => this.checksOf(cleanUp).listOmits(object));
    if (isUnlisted || cleanUp.can('read')) this.object = undefined;
  }

  /** Gives `false` if validate would have stopped the plan. */
  private async checkBeforeCreate(): Promise<boolean> {
    const { lifecycle, sample: { desired, updated, stored } } = this;
    const checks = this.checksOf(lifecycle);
    if (lifecycle.can('validate') && !await this.step('validate', () => checks.validateAccepts([desired, updated]))) return false;
    if (lifecycle.can('normalize')) await this.step('normalize', () => checks.normalizeIsIdempotent([desired, updated]));
    if (stored && !lifecycle.can('upgrade')) this.report('upgrade', 'There is no upgrade to give --stored to.');
    else if (stored) await this.step('upgrade', () => checks.upgradeGivesValidValue(stored));
    return true;
  }

  private checksOf(lifecycle: Lifecycle): MethodChecks {
    return new MethodChecks(lifecycle, this.sample.ignoreDrift);
  }

  /** Each engine stands for a run of its own, since a run never deletes what it has created. */
  private engineFor(lifecycle: Lifecycle): Reconciler {
    const { isClassic, ignoreDrift, engine } = this.sample;
    return new StepwiseReconciler(lifecycle, {
      ...isClassic
        ? { compare: (applied, real) => flatDifferences(applied, real, ignoreDrift) }
        : { driftRules: { settings: { ignore_drift: ignoreDrift } } },
      ...engine,
      run: Run.alone(),
      identity: identityOf({}),
    }, {
      warn: (_summary, detail) => this.breaches.push(detail),
      fail: (error) => this.breaches.push(textOf(error)),
    });
  }

  private async expectMatch(engine: Reconciler, after: Write): Promise<void> {
    if (!engine.lifecycle.can('read')) return;
    await this.step(`read after ${after}`, async () => {
      const found = await engine.read(this.object as ObjectRecord, after);
      if (found === GONE) return 'It says that the object is gone, so every plan would create it again. Have read look where it was made.';
      this.object = found;
      if (found.drift.length === 0) return undefined;
      return [
        `Every plan would show this as drift:\n${engine.describe(found.drift)}\n`,
        'Make create and update apply the whole value, and make read return it in the same form.',
        engine.lifecycle.advice.applicable(IGNORE_KEYS),
      ];
    });
  }

  private async expectGone(engine: Reconciler, object: ObjectRecord, name: string): Promise<boolean> {
    if (!engine.lifecycle.can('read')) return true;
    return this.step(name, async () => {
      const fix = 'For an object that does not exist, read must exit with 44 (a module or worker gives null).';
      const found = await engine.read(object).catch((error: unknown) => {
        throw new DiagnosticError(name, paragraphs(fix, textOf(error)));
      });
      if (found === GONE) return undefined;
      return `It finds an object. ${this.object ? 'Have delete remove it.' : 'Choose a sample that is not in use.'} ${fix}`;
    });
  }

  /** `work` gives or throws a breach, or has the engine report one. Gives `false` only if there was one. */
  private async step(name: string, work: () => Promise<Text | void>): Promise<boolean> {
    this.breaches = [];
    const own = await work().catch(textOf);
    if (own) this.breaches.push(own);
    const hasPassed = this.breaches.length === 0;
    this.report(name, hasPassed ? undefined : paragraphs(...this.breaches));
    return hasPassed;
  }
}
