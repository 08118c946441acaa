import { ITerraformDependable, TerraformElement, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { Command } from './command';
import { bindCommand } from './private/binding';
import { ensureProviders } from './private/stack/default-providers';
import { requireFeature } from './private/stack/language-features';
import { refuseMatchers } from './private/matchers';
import { describe, Prop } from './private/prop';
import { ownerOf } from './private/stack/provider-run';
import { anySensitive, sensitiveVariables } from './private/sensitive';
import { addressOf } from './private/settings';
import { refuseIgnored } from './private/spelling';
import { computed, literal, tokensIn } from './private/values';
import { StatefulProvider } from './provider';
import { StatefulValue } from './stateful-value';
import { MAX_VALUE_BYTES } from '../provider/core/limits';
import { writeLocation } from '../provider/settings/construct-location';

/** The points in a resource's lifecycle at which it can trigger an action. */
export enum ActionEvent {
  /** Before the resource is created. */
  BEFORE_CREATE = 'before_create',
  /** After the resource is created. */
  AFTER_CREATE = 'after_create',
  /** Before the resource is updated in place. */
  BEFORE_UPDATE = 'before_update',
  /** After the resource is updated in place. */
  AFTER_UPDATE = 'after_update',
}

/** Properties for `StatefulAction`. */
export interface StatefulActionProps {
  /** The command to run. Terraform shows its output while it runs. */
  readonly command: Command;

  /**
   * A value that the command receives as JSON on standard input.
   * @default null
   */
  readonly input?: unknown;

  /**
   * The provider configuration that runs the command.
   * @default - the stack's default
   */
  readonly provider?: StatefulProvider;
}

const TYPE = 'stateful_action';
const triggers = new WeakMap<TerraformResource, unknown[]>();

/**
 * A Terraform action: a command that runs when a resource changes, or when you run `terraform apply -invoke`. It requires Terraform 1.14 or
 * later.
 */
export class StatefulAction extends TerraformElement {
  private readonly args: Record<string, unknown>;
  private readonly provider?: StatefulProvider;
  /** Copies of the action that wait for a resource, by their names. */
  private readonly waiting = new Map<string, TerraformResource>();

  public constructor(scope: Construct, id: string, props: StatefulActionProps) {
    super(scope, id, `action.${TYPE}`);
    ensureProviders(this.cdktfStack, ['stateful']);
    requireFeature(this.cdktfStack, 'StatefulAction');
    const prop = new Prop(this);
    refuseIgnored(prop, props, 'StatefulAction');
    const input = prop.at('input').json(props?.input, MAX_VALUE_BYTES);
    this.provider = props?.provider;
    const command = bindCommand(prop.at('command'), props?.command ?? null, ownerOf(this, this.provider));
    this.args = {
      command: literal(command),
      sensitive_variables: literal(sensitiveVariables(command ?? {})),
      input: literal(input),
      // A command may print its input back, and Terraform does not tell a provider what is sensitive.
      sensitive: tokensIn(input).length > 0 ? computed((embed) => anySensitive(embed(input))) : undefined,
    };
  }

  /** The action's Terraform address, which you can pass to `terraform apply -invoke`. */
  public get address(): string {
    return `action.${TYPE}.${this.friendlyUniqueId}`;
  }

  /** Runs the action at the given events of a `TerraformResource`, `StatefulMap` or `StatefulString` in the same stack. */
  public triggerOn(resource: ITerraformDependable, events: ActionEvent[]): void {
    const prop = new Prop(this, 'triggerOn()');
    const { resource: source, last } = (resource as StatefulValue | undefined)?.['_wiring'] ?? { resource, last: undefined };
    if (!TerraformResource.isTerraformResource(source)) {
      return prop.refuse(`needs a TerraformResource, StatefulMap or StatefulString, but got ${describe(resource)}.`);
    }
    if (source.cdktfStack !== this.cdktfStack) prop.refuse(`got ${source.node.path}, which is in another stack. Move the action there.`);
    if (!Array.isArray(events) || events.length === 0 || !events.every((event) => Object.values(ActionEvent).includes(event))) {
      prop.refuse('needs a list of events, such as [ActionEvent.AFTER_UPDATE].');
    }
    const added = [...new Set(events)].map((event) => {
      // A map or string runs its commands from a later resource than the one that has the event, so the action must wait for that one.
      const name = last && last !== source && event.startsWith('after') ? this.copyAfter(last) : this.friendlyUniqueId;
      return { events: [event], actions: [`action.${TYPE}.${name}`] };
    });
    triggers.set(source, [...triggers.get(source) ?? [], ...added]);
    source.addOverride('lifecycle.action_trigger', triggers.get(source));
  }

  public toTerraform(): unknown {
    const construct = literal(writeLocation(this.node.path, this.address));
    const block = (after?: TerraformResource): object => ({
      provider: this.provider?.fqn,
      config: { ...this.args, construct, after: after && computed(() => addressOf(after)) },
      ...this.rawOverrides,
    });
    const copies = [...this.waiting].map(([name, after]) => [name, block(after)] as const);
    return { action: { [TYPE]: { [this.friendlyUniqueId]: block(), ...Object.fromEntries(copies) } } };
  }

  private copyAfter(resource: TerraformResource): string {
    const name = `${this.friendlyUniqueId}_after_${resource.friendlyUniqueId}`;
    this.waiting.set(name, resource);
    return name;
  }
}

refuseMatchers(StatefulAction, 'no matcher looks at actions. Look under "action" in the synthesized JSON.');
