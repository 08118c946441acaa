import {
  DefaultTokenResolver, dependable, IResolvable, ITerraformDependable, StringConcat, TerraformElement, TerraformStack, Tokenization,
} from 'cdktf';
import { insideTfExpression } from 'cdktf/lib/tfExpression';
import { Construct } from 'constructs';
import { Command } from './command';
import { IOutputs } from './outputs';
import { bindCommand } from './private/binding';
import { ensureProviders } from './private/stack/default-providers';
import { requireFeature } from './private/stack/language-features';
import { refuseMatchers } from './private/matchers';
import { Outputs } from './private/outputs';
import { Prop } from './private/prop';
import { ownerOf } from './private/stack/provider-run';
import { sensitiveVariables } from './private/sensitive';
import { refuseIgnored } from './private/spelling';
import { final, literal, literals } from './private/values';
import { StatefulProvider } from './provider';
import { MAX_VALUE_BYTES } from '../provider/core/limits';
import { TIMEOUT_RULE } from '../provider/settings/options';
import { writeLocation } from '../provider/settings/construct-location';

/** Properties for `StatefulEphemeral`. */
export interface StatefulEphemeralProps {
  /** A command that obtains the value and prints it as JSON. It runs in each plan and each apply. */
  readonly onOpen: Command;

  /**
   * A command that keeps the value valid while Terraform uses it. It receives the value on standard input, and cannot change it.
   * @default - nothing is renewed
   */
  readonly onRenew?: Command;

  /**
   * A command that releases or revokes the value when Terraform has finished with it. It receives the value on standard input.
   * @default - nothing is run
   */
  readonly onClose?: Command;

  /**
   * How many seconds to wait before each run of `onRenew`.
   * @default 60
   */
  readonly renewAfterSeconds?: number;

  /**
   * A value that `onOpen` receives as JSON on standard input.
   * @default null
   */
  readonly input?: unknown;

  /**
   * The resources that must be applied before `onOpen` runs.
   * @default - only what `input` refers to
   */
  readonly dependsOn?: ITerraformDependable[];

  /**
   * The provider configuration that runs the commands.
   * @default - the stack's default
   */
  readonly provider?: StatefulProvider;
}

/**
 * An ephemeral value, such as a short-lived token, which is never written to state or to a plan file. It requires Terraform 1.10 or
 * OpenTofu 1.11, or later.
 */
export class StatefulEphemeral extends TerraformElement implements IOutputs {
  private readonly args: Record<string, unknown>;
  private readonly outputs: Outputs;

  public constructor(scope: Construct, id: string, props: StatefulEphemeralProps) {
    super(scope, id, 'ephemeral.stateful_ephemeral');
    ensureProviders(this.cdktfStack, ['stateful']);
    requireFeature(this.cdktfStack, 'StatefulEphemeral');
    const prop = new Prop(this);
    const owner = ownerOf(this, props?.provider);
    refuseIgnored(prop, props, 'StatefulEphemeral');
    const commands = {
      on_open: bindCommand(prop.at('onOpen'), props?.onOpen ?? null, owner),
      on_renew: bindCommand(prop.at('onRenew'), props.onRenew, owner),
      on_close: bindCommand(prop.at('onClose'), props.onClose, owner),
    };
    this.args = {
      ...literals({ ...commands, sensitive_variables: sensitiveVariables(...Object.values(commands).map((command) => command ?? {})) }),
      renew_after_seconds: prop.at('renewAfterSeconds').number(props.renewAfterSeconds, TIMEOUT_RULE),
      input: literal(prop.at('input').json(props.input, MAX_VALUE_BYTES)),
      depends_on: props.dependsOn?.map((other) => insideTfExpression(dependable(other))),
      provider: props.provider?.fqn,
    };
    const root = final((context) => (TerraformStack.of(context.scope) === this.cdktfStack
      ? `\${${this.address}.outputs}`
      : prop.refuse('is used in another stack, which would put its value into state. Declare a StatefulEphemeral there.')));
    this.outputs = new Outputs(prop, (steps) => [{ root, steps }]);
    this.node.addValidation({ validate: () => this.cycleThrough(StatefulProvider._of(this, props.provider)) });
  }

  public output(path: string): IResolvable {
    return this.outputs.output(path);
  }

  public outputString(path: string): string {
    return this.outputs.outputString(path);
  }

  public outputNumber(path: string): number {
    return this.outputs.outputNumber(path);
  }

  public outputBoolean(path: string): IResolvable {
    return this.outputs.outputBoolean(path);
  }

  public outputList(path: string): string[] {
    return this.outputs.outputList(path);
  }

  public toTerraform(): unknown {
    const construct = literal(writeLocation(this.node.path, this.address));
    return { ephemeral: { stateful_ephemeral: { [this.friendlyUniqueId]: { ...this.args, construct, ...this.rawOverrides } } } };
  }

  private get address(): string {
    return `ephemeral.stateful_ephemeral.${this.friendlyUniqueId}`;
  }

  private cycleThrough(provider: StatefulProvider | undefined): string[] {
    const resolver = new DefaultTokenResolver(new StringConcat());
    const configuration: unknown = Tokenization.resolve(provider?.toTerraform() ?? {}, { scope: this.cdktfStack, resolver });
    if (!JSON.stringify(configuration).includes(`${this.address}.outputs`)) return [];
    return [`Its value configures ${provider?.node.path}, the same provider that opens it, which is a cycle. `
      + 'Give the value to another StatefulProvider, with an alias.'];
  }
}

refuseMatchers(StatefulEphemeral, 'no matcher looks at ephemeral resources. Look under "ephemeral" in the synthesized JSON.');
