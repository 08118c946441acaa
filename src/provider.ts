import { TerraformProvider } from 'cdktf';
import { Construct } from 'constructs';
import { PROVIDER_NAME, PROVIDER_SOURCE } from '../provider/contract/mirror';
import { installProviderAtSynth } from './private/installation';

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
    this.environment = props.environment;
    installProviderAtSynth(this.cdktfStack);
  }

  public get alias(): string | undefined {
    return this.aliasName;
  }

  public set alias(value: string | undefined) {
    this.aliasName = value;
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    return { environment: this.environment };
  }

  protected synthesizeHclAttributes(): Record<string, unknown> {
    return this.environment ? { environment: { value: this.environment, isBlock: false, type: 'map', storageClassType: 'stringMap' } } : {};
  }
}
