import { Attributes, HelperTask, isKnown, runHelperTask, UNKNOWN } from './internals';
import { Block, Change, Instance, Terraform } from './terraform';
import { isSame } from './terraform-values';

/**
 * Terraform with the classic wiring of a `StatefulMap` that has a read: a data source runs read, provisioners run the other commands, and
 * a trigger that depends on the map runs its updates. See docs/how-it-works/classic-wiring.md.
 */
export class WiredTerraform extends Terraform {
  /** The results of the data sources, by address. */
  private readonly results = new Map<string, Attributes>();

  /** A data source is read in the plan if its query is known, and otherwise in the apply. */
  protected override async evaluate({ address, alias }: Block, config: Attributes): Promise<Attributes | undefined> {
    if (!isKnown(config)) return { ...config, real: UNKNOWN, gone: UNKNOWN };
    // A provider that has an environment runs read itself.
    if (Object.keys(this.environmentOf({ alias })).length > 0) return { ...config, real: null, gone: false };
    if (!this.results.has(address)) {
      const printed = await this.runHelper({ address, alias, attributes: {} }, 'read', config);
      if (printed === undefined) return undefined;
      const { real, gone } = JSON.parse(printed);
      this.results.set(address, { real: JSON.parse(real), gone: gone === 'true' });
    }
    return { ...config, ...this.results.get(address) };
  }

  protected override hasDependantToApply({ trigger }: Instance): boolean {
    return trigger === undefined || trigger.tainted;
  }

  /** The trigger is replaced with each new revision. It is destroyed before the map is changed, and created after. */
  protected override async applyChange(change: Change): Promise<boolean> {
    const { action, prior, planned, address } = change;
    const isSameRevision = action !== 'replace' && isSame(planned?.revision ?? null, prior?.trigger?.attributes.revision ?? null);
    if (prior && (!isSameRevision || prior.trigger?.tainted)) await this.destroyTrigger(prior);
    if (!await super.applyChange(change)) return false;
    const instance = this.current(address) as Instance;
    if (instance.trigger) return true;
    const ok = await this.provision(instance);
    const { id, revision } = instance.attributes;
    instance.trigger = { attributes: { id, revision }, tainted: !ok };
    this.takeSnapshot();
    return ok;
  }

  protected override async provision(instance: Instance): Promise<boolean> {
    return await this.runHelper(instance, 'apply', instance.attributes) !== undefined;
  }

  /** Terraform skips the destroy provisioner of an instance that is tainted, is deposed or has left the configuration. */
  protected override async delete(instance: Instance, privateState?: string): Promise<boolean> {
    await this.destroyTrigger(instance);
    const isProvisioned = this.isConfigured(instance) && !instance.tainted && !instance.deposed;
    if (isProvisioned && await this.runHelper(instance, 'delete', instance.attributes) === undefined) return false;
    return super.delete(instance, privateState);
  }

  private async destroyTrigger(instance: Instance): Promise<void> {
    const { trigger } = instance;
    if (trigger && !trigger.tainted && this.isConfigured(instance)) await this.runHelper(instance, 'confirm', trigger.attributes);
    instance.trigger = undefined;
  }

  /** Gives what the helper has printed, or `undefined` if it has failed. Only a job is given the provider's environment. */
  private async runHelper(instance: Instance, task: HelperTask, attributes: Attributes): Promise<string | undefined> {
    const environment = task === 'apply' ? this.environmentOf(instance) : {};
    const { result, found } = await this.call(instance, async (_, { signal }) =>
      await runHelperTask(task, { ...attributes, real: null, drift: null }, environment, signal) ?? '');
    if (task === 'apply') instance.describes ??= found;
    return result;
  }

  private environmentOf({ alias }: { alias: string }): object {
    return this.configuration.providerBlock(alias).environment as object;
  }
}
