import { IResolvable, ITerraformDependable, ref, TerraformDataSource, Token } from 'cdktf';
import { Construct } from 'constructs';
import { Command } from './command';
import { IOutputs } from './outputs';
import { bindCommand } from './private/binding';
import { ensureProviders } from './private/stack/default-providers';
import { attributeOf } from './private/instances';
import { Outputs, stillSensitive } from './private/outputs';
import { Prop } from './private/prop';
import { ownerOf } from './private/stack/provider-run';
import { anySensitive, maybeSensitive, sensitiveVariables } from './private/sensitive';
import { addressOf } from './private/settings';
import { refuseIgnored } from './private/spelling';
import { computed, literal, tokensIn } from './private/values';
import { StatefulProvider } from './provider';
import { MAX_VALUE_BYTES } from '../provider/core/limits';
import { writeLocation } from '../provider/settings/construct-location';

/** Properties for `StatefulQuery`. */
export interface StatefulQueryProps {
  /** The command that prints the result, as any JSON value. It runs in every plan, so it must not change anything. */
  readonly command: Command;

  /**
   * A value that the command receives as JSON on standard input.
   * @default null
   */
  readonly input?: unknown;

  /**
   * Whether to hide the input and the result in plans and messages. They are still stored in state.
   * @default false
   */
  readonly sensitive?: boolean;

  /**
   * The resources that must be applied before the command runs.
   * @default - only what `input` refers to
   */
  readonly dependsOn?: ITerraformDependable[];

  /**
   * The provider configuration that runs the command.
   * @default - the stack's default
   */
  readonly provider?: StatefulProvider;
}

/** A data source that runs a command to look something up. Its input and its result can be any JSON. */
export class StatefulQuery extends TerraformDataSource implements IOutputs {
  /** The Terraform type name, for test matchers such as `toHaveDataSource`. */
  public static readonly tfResourceType: string = 'stateful_query';

  private readonly args: Record<string, unknown>;
  private readonly outputs: Outputs;

  public constructor(scope: Construct, id: string, props: StatefulQueryProps) {
    super(scope, id, { terraformResourceType: 'stateful_query', dependsOn: props?.dependsOn, provider: props?.provider });
    ensureProviders(this.cdktfStack, ['stateful']);
    const prop = new Prop(this);
    refuseIgnored(prop, props, 'StatefulQuery');
    // A command may print its input back, and Terraform does not tell a provider what is sensitive.
    const input = prop.at('input').json(props?.input, MAX_VALUE_BYTES);
    const undecided = !props?.sensitive && tokensIn(input).length > 0;
    const command = bindCommand(prop.at('command'), props?.command ?? null, ownerOf(this, this.provider));
    const variables = sensitiveVariables(command ?? {});
    this.args = {
      command: literal(command),
      sensitive_variables: literal(variables),
      input: maybeSensitive(input, props.sensitive),
      sensitive: undecided ? computed((embed) => anySensitive(embed(input))) : props.sensitive || undefined,
    };
    const attribute = (name: string): string => attributeOf(this, this, name);
    const isSensitive = attribute('sensitive');
    // One of the two is null, which could not go to another stack by itself.
    const both = Token.asString(ref(`[${addressOf(this)}.outputs, ${addressOf(this)}.sensitive_values]`, this.cdktfStack));
    const either = computed((embed) => {
      const [shown, hidden] = [`${embed(both)}[0]`, `sensitive(${embed(both)}[1])`];
      // The provider also hides a result that repeats a sensitive variable.
      const isHidden = variables ? `nonsensitive(${hidden} != null)` : embed(isSensitive);
      // This indexes a list, because a conditional expression is sensitive if either of its branches is.
      return `[${shown}, ${hidden}][${isHidden} ? 1 : 0]`;
    });
    const root = props.sensitive ? stillSensitive(attribute('sensitive_values')) : undecided || variables ? either : attribute('outputs');
    this.outputs = new Outputs(prop, (steps) => [{ root, steps }]);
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

  protected synthesizeAttributes(): Record<string, unknown> {
    return { ...this.args, construct: literal(writeLocation(this.node.path, addressOf(this))) };
  }
}
