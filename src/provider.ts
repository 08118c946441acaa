import { Annotations, TerraformProvider, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { mapValues } from '../provider/core/json';
import { PROVIDER_NAME, PROVIDER_SOURCE } from '../provider/install/mirror';
import { Settings } from '../provider/settings/settings';
import { bindEnvironment } from './private/binding';
import { refuseOtherFramework } from './private/framework';
import { deriveHclFromJson } from './private/hcl/stack';
import { installProviderAtSynth, shipBinaries } from './private/install/installation';
import { writeVersionsAtSynth } from './private/stack/language-features';
import { Prop } from './private/prop';
import { sensitiveVariables } from './private/sensitive';
import { refuseIgnored } from './private/spelling';
import { StackFiles } from './private/stack/stack-files';
import { isToken, literal } from './private/values';
import { Secret } from './secret';

/** Each stack's providers, in the order of declaration. `allProviders()` walks the whole stack, which is too slow for each resource. */
const declared = new WeakMap<TerraformStack, StatefulProvider[]>();

/** The settings of each type, keyed by the provider that serves it, or by the stack if its default provider does. */
const typeSettings = new WeakMap<Construct, Record<string, Settings>>();

/** Builds of the provider as single executables, which run without Node. */
export interface ProviderBinaries {
  /** The directory that this package's `binaries` command wrote, relative to the app's directory. */
  readonly mirror: string;

  /** Every platform on which Terraform runs this stack, including your own, such as `linux_amd64` and `darwin_arm64`. */
  readonly platforms: string[];
}

/** Properties for `StatefulProvider`. */
export interface StatefulProviderProps {
  /**
   * A name that distinguishes this provider configuration from the stack's default configuration.
   * @default - this is the default configuration
   */
  readonly alias?: string;

  /**
   * Environment variables for every command that this provider runs.
   * @default - none
   */
  readonly environment?: Record<string, string>;

  /**
   * Copies single executables of the provider into the stack, for machines that have no Node or that use another platform.
   * @default - the provider needs Node, and the operating system on which the stack was synthesized
   */
  readonly binaries?: ProviderBinaries;
}

/**
 * The `stateful` Terraform provider. Synth installs it in the stack's output directory.
 *
 * If a stack does not declare this provider, its first stateful construct adds it. Declare it anyway: after you remove the last such
 * construct, Terraform still needs the provider to delete that construct's object.
 */
export class StatefulProvider extends TerraformProvider {
  /** The Terraform type name, for test matchers such as `toHaveProvider`. */
  public static readonly tfResourceType: string = PROVIDER_NAME;

  /**
   * The provider that serves a resource: `named`, or else the stack's default. A default that the user declared wins over the automatic
   * one.
   * @internal
   */
  public static _of(scope: Construct, named: TerraformProvider | undefined): StatefulProvider | undefined {
    const defaults = declared.get(TerraformStack.of(scope))?.filter((provider) => provider.alias === undefined) ?? [];
    return named as StatefulProvider | undefined ?? defaults.find(({ node }) => !node.id.startsWith('cdktf-stateful:')) ?? defaults[0];
  }

  /**
   * Puts a type's settings into a provider's configuration. Which provider is the default is known only at synth.
   * @internal
   */
  public static _configureType(scope: Construct, named: TerraformProvider | undefined, name: string, settings: Settings): void {
    const owner = named ?? TerraformStack.of(scope);
    typeSettings.set(owner, { ...typeSettings.get(owner), [name]: settings });
  }

  /** Environment variables for every command that this provider runs. */
  public readonly environment?: Record<string, string>;

  private aliasName?: string;
  private readonly secrets = new Map<string, string>();

  public constructor(scope: Construct, id: string, props: StatefulProviderProps = {}) {
    super(scope, id, {
      terraformResourceType: PROVIDER_NAME,
      terraformProviderSource: PROVIDER_SOURCE,
      // The version differs with each build, so it is pinned outside the synthesized JSON, which users snapshot.
      terraformGeneratorMetadata: { providerName: PROVIDER_NAME, providerVersionConstraint: '>= 0.0.0' },
    });
    refuseOtherFramework(this);
    refuseIgnored(new Prop(this), props, 'StatefulProvider');
    this.aliasName = props.alias;
    this.environment = bindEnvironment(new Prop(this).at('environment'), props.environment);
    declared.set(this.cdktfStack, [...declared.get(this.cdktfStack) ?? [], this]);
    if (props.binaries) {
      const prop = new Prop(this).at('binaries');
      shipBinaries(this.cdktfStack, prop, prop.at('mirror').filledText(props.binaries.mirror), props.binaries.platforms ?? []);
    }
    StackFiles.of(this);
    installProviderAtSynth(this.cdktfStack);
    writeVersionsAtSynth(this.cdktfStack);
    deriveHclFromJson(this.cdktfStack);
  }

  public get alias(): string | undefined {
    return this.aliasName;
  }

  public set alias(value: string | undefined) {
    this.aliasName = value;
  }

  /**
   * Makes a secret from a Terraform value, such as a sensitive or ephemeral variable. The value is held in this provider's configuration,
   * which Terraform never writes to state. Keep this call until the last object that uses the secret has been deleted.
   */
  public addSecret(name: string, value: string): Secret {
    const prop = new Prop(this, `addSecret("${name}")`);
    if (!name || isToken(name)) prop.refuse('needs a literal name, not a token, because state refers to the secret by name.');
    if (this.secrets.has(name)) prop.refuse('was already called. Use the Secret that it returned, or choose another name.');
    this.secrets.set(name, prop.filledText(value ?? ''));
    if (!isToken(value)) {
      Annotations.of(this).addWarning(`The secret "${name}" is literal text, so it is in the synthesized JSON. Use a TerraformVariable.`);
    }
    return Secret._heldBy(this, name);
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    const types = { ...this.alias === undefined && typeSettings.get(this.cdktfStack), ...typeSettings.get(this) };
    const unlessEmpty = (map: object): unknown => (Object.keys(map).length > 0 ? literal(map) : undefined);
    return {
      environment: literal(this.environment),
      sensitive_variables: literal(sensitiveVariables({ environment: this.environment })),
      secrets: unlessEmpty(Object.fromEntries(this.secrets)),
      types: unlessEmpty(mapValues(types, (settings) => ({ ...settings, sensitive_variables: sensitiveVariables(settings) }))),
    };
  }

  protected synthesizeHclAttributes(): Record<string, unknown> {
    return this.synthesizeAttributes();
  }
}
