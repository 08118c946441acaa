import { TerraformProvider, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { PROVIDER_NAME, PROVIDER_SOURCE } from '../provider/contract/mirror';
import { bindEnvironment } from './private/binding';
import { installProviderAtSynth } from './private/installation';
import { Prop } from './private/prop';
import { StackFiles } from './private/stack-files';
import { literal } from './private/values';

/** By stack, in the order of declaration. `allProviders()` walks the whole stack, which is too slow to do for each resource. */
const declared = new WeakMap<TerraformStack, StatefulProvider[]>();

export interface StatefulProviderProps {
  /**
   * Tells this configuration from the stack's default one.
   * @default - this is the default configuration
   */
  readonly alias?: string;

  /**
   * Variables for every command that this provider runs.
   * @default - none
   */
  readonly environment?: Record<string, string>;
}

/**
 * The `stateful` Terraform provider. Synth installs it in the stack's output directory.
 *
 * A stack that has none gets one from its first stateful construct. Declare it all the same:
 * Terraform needs it to delete the last object, when no construct is left to add it.
 */
export class StatefulProvider extends TerraformProvider {
  /**
   * The provider that serves a resource: the one it names, else the stack's default, of which a user's wins over ours.
   * @internal
   */
  public static _of(scope: Construct, named: TerraformProvider | undefined): StatefulProvider | undefined {
    const defaults = declared.get(TerraformStack.of(scope))?.filter((provider) => provider.alias === undefined) ?? [];
    return named as StatefulProvider | undefined ?? defaults.find(({ node }) => !node.id.startsWith('cdktf-stateful:')) ?? defaults[0];
  }

  /** Variables for every command that this provider runs. */
  public readonly environment?: Record<string, string>;

  private aliasName?: string;

  public constructor(scope: Construct, id: string, props: StatefulProviderProps = {}) {
    super(scope, id, {
      terraformResourceType: PROVIDER_NAME,
      terraformProviderSource: PROVIDER_SOURCE,
      // The version differs with each build, so it is pinned outside the synthesized JSON, which users snapshot.
      terraformGeneratorMetadata: { providerName: PROVIDER_NAME, providerVersionConstraint: '>= 0.0.0' },
    });
    this.aliasName = props.alias;
    this.environment = bindEnvironment(new Prop(this).at('environment'), props.environment);
    declared.set(this.cdktfStack, [...declared.get(this.cdktfStack) ?? [], this]);
    StackFiles.of(this);
    installProviderAtSynth(this.cdktfStack);
  }

  public get alias(): string | undefined {
    return this.aliasName;
  }

  public set alias(value: string | undefined) {
    this.aliasName = value;
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    return { environment: literal(this.environment) };
  }

  protected synthesizeHclAttributes(): Record<string, unknown> {
    return this.environment ? { environment: { value: this.environment, isBlock: false, type: 'map', storageClassType: 'stringMap' } } : {};
  }
}
