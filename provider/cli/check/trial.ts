import { randomUUID } from 'node:crypto';
import { Json, JsonObject, record } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { messageOf } from '../../core/diagnostic';
import { GONE, Request } from '../../handlers/handler';
import { describeDifferences, differences, flatDifferences } from '../../engine/compare';
import { idIn } from '../../engine/kinds';
import { OperationError, Lifecycle } from '../../engine/lifecycle';

export interface Sample {
  readonly desired: Json;
  readonly updated: Json;
  readonly ignoreDrift?: readonly string[];
  /** A map or string, whose read runs before create and must find nothing beyond the desired keys. */
  readonly isClassic: boolean;
}

/** `breach` is absent for a step that went well. */
export type Report = (step: string, breach?: string) => void;

/** Takes one object through its life, and reports each step. */
export class Trial {
  private request: Request;
  /** We made the object, and have not yet seen it deleted. */
  private exists = false;

  public constructor(private readonly lifecycle: Lifecycle, private readonly sample: Sample, private readonly report: Report) {
    this.request = { id: sample.isClassic ? randomUUID() : undefined, desired: sample.desired };
  }

  /** Names the object, if it may still be there. An ID of our own making would tell the user nothing. */
  public get leftover(): string | undefined {
    if (!this.exists) return undefined;
    const id = idIn(this.request.outputs);
    return id === undefined ? writeJson(this.request.desired).slice(0, 200) : `"${id}"`;
  }

  /** `cleanUp` is the same handler, under a signal that an interrupted trial has not fired. */
  public async run(cleanUp: Lifecycle): Promise<void> {
    const { lifecycle, sample } = this;
    if (!lifecycle.can('create')) return this.report('start', 'There is no create or update to make the object with. Nothing ran.');
    if (!lifecycle.can('delete')) return this.report('start', 'There is no delete, so the object would be left behind. Nothing ran.');
    if (sample.isClassic && !await this.expectGone(lifecycle, 'read before create')) return;
    if (await this.step('create', () => this.create())) {
      await this.expectMatch('read after create');
      if (lifecycle.can('update') && await this.step('update', () => this.update())) await this.expectMatch('read after update');
    }
    if (!this.exists) return;
    const deleted = await this.step('delete', () => cleanUp.delete(this.request));
    this.exists = !(deleted && await this.expectGone(cleanUp, 'read after delete'));
  }

  private async create(): Promise<string | void> {
    const adopt = (outputs: JsonObject = record()): void => {
      this.request = { ...this.request, id: this.request.id ?? idIn(outputs) ?? randomUUID(), outputs };
      this.exists = true;
    };
    try {
      adopt(await this.lifecycle.change('create', this.request));
    } catch (error) {
      const isOurs = this.sample.isClassic && this.lifecycle.can('read');
      if (error instanceof OperationError && (isOurs || error.done || idIn(error.outputs) !== undefined)) adopt(error.outputs);
      throw error;
    }
  }

  private async update(): Promise<string | void> {
    const { id, desired: previous, outputs } = this.request;
    const { updated: desired } = this.sample;
    const reported = await this.lifecycle.change('update', { id, desired, previous, outputs });
    this.request = { id, desired, outputs: Object.assign(record<Json>(), outputs, reported) };
    const newId = idIn(reported) ?? id;
    if (newId !== id) return `It reported the ID "${newId}", but the ID stays "${id}". If the change needs a new object, use replaceOn.`;
  }

  private async expectMatch(name: string): Promise<void> {
    if (!this.lifecycle.can('read')) return;
    await this.step(name, async () => {
      const real = await this.lifecycle.read(this.request);
      if (real === GONE) return 'It says that the object is gone, so every plan would create it again. Have read look where it was made.';
      const found = (this.sample.isClassic ? flatDifferences : differences)(this.request.desired, real, this.sample.ignoreDrift);
      if (found.length === 0) return undefined;
      return `Every plan would show this as drift:\n${describeDifferences(found, () => false)}\n`
        + 'Have the change apply these keys and read give them in the same form, or list them in ignoreDrift.';
    });
  }

  private async expectGone(lifecycle: Lifecycle, name: string): Promise<boolean> {
    if (!lifecycle.can('read')) return true;
    return this.step(name, async () => {
      const fix = 'For an object that does not exist, read must exit with 44 (a module or worker gives null).';
      const real = await lifecycle.read(this.request).catch((error: unknown) => {
        throw new Error(`${fix}\n\n${detailOf(error)}`);
      });
      if (real === GONE) return undefined;
      return `It finds an object. ${this.exists ? 'Have delete remove it.' : 'Choose a sample that is not in use.'} ${fix}`;
    });
  }

  /** `work` gives or throws the breach. Gives `false` only if there was one. */
  private async step(name: string, work: () => Promise<string | void>): Promise<boolean> {
    const breach = await work().catch(detailOf);
    this.report(name, breach ?? undefined);
    return breach === undefined;
  }
}

function detailOf(error: unknown): string {
  return error instanceof OperationError ? error.detail : messageOf(error);
}
