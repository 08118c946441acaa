import { TerraformProvider, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Command, CommandOptions } from './command';
import { Handler } from './handler';
import { OpenApiProps } from './open-api';
import { bindCommand, bindOptions } from './private/binding';
import { ensureProviders } from './private/stack/default-providers';
import { documents } from './private/install/installation';
import { refuseMatchers } from './private/matchers';
import { bindConnection, readCollection } from './private/open-api';
import { NEEDS_LITERAL, Prop } from './private/prop';
import { bindHandler, ownerOf } from './private/stack/provider-run';
import { refuseIgnored } from './private/spelling';
import { StackFiles } from './private/stack/stack-files';
import { tokensIn, withPlaceholders } from './private/values';
import { StatefulProvider } from './provider';
import { writeLocation } from '../provider/settings/construct-location';
import { snakeCase } from '../provider/schema/names';
import { resolveReferences } from '../provider/schema/references';
import { resolvePath } from '../provider/schema/paths';
import { shapeOf } from '../provider/schema/build-shape';
import { ObjectShape } from '../provider/schema/shape';
import { Settings } from '../provider/settings/settings';
import { JsonSchema, typeNameFault } from '../provider/settings/types';

/** The options that `new ResourceType()` and `ResourceType.fromOpenApi()` have in common. */
export interface ResourceTypeOptions extends CommandOptions {
  /**
   * The type's name, without the prefix. For example, `user` defines the Terraform type `stateful_user`.
   * @default - the construct's ID, in snake case
   */
  readonly typeName?: string;

  /**
   * The properties that drift detection ignores, as paths such as `a.b`, `a[0].b`, `a[*].b` or `a["b.c"]`.
   * @default - none
   */
  readonly ignoreDrift?: string[];

  /**
   * The name of a lock. Operations that use the same lock run one at a time on each machine.
   * @default - no lock
   */
  readonly lockName?: string;

  /**
   * A command that checks whether the object is ready. After create and update, it runs repeatedly until it exits with 0.
   * @default - the handler's own check, if any
   */
  readonly isReady?: Command;

  /**
   * Whether to run read repeatedly after delete, until it reports that the object is gone.
   * @default false
   */
  readonly waitUntilGone?: boolean;

  /**
   * Whether a refresh of many objects may take the type's list as evidence that an object is unchanged, instead of reading each.
   * @default true
   */
  readonly refreshFromList?: boolean;

  /**
   * Whether to look for an existing object before creating one, by its `x-key` properties or by running read. If the object exists, it is
   * updated where it differs, and this resource manages it from then on, which includes deleting it.
   * @default false
   */
  readonly adoptExisting?: boolean;

  /**
   * The provider configuration that runs the handler, for resources that do not set their own `provider`.
   * @default - the stack's default
   */
  readonly provider?: StatefulProvider;
}

/** Properties for `ResourceType`. */
export interface ResourceTypeProps extends ResourceTypeOptions {
  /** The code that creates, reads, updates and deletes the objects of this type. */
  readonly handler: Handler;

  /**
   * A JSON Schema of type `object`, whose properties become the type's attributes. Set exactly one of `schema` and `schemaFile`.
   * @default - read from `schemaFile`
   */
  readonly schema?: unknown;

  /**
   * The path of a JSON or YAML file that contains the schema.
   * @default - given as `schema`
   */
  readonly schemaFile?: string;
}

/**
 * Defines your own Terraform resource type, and a matching data source. Its attributes are the properties of a JSON Schema.
 *
 * The handler's code is not copied into state. If the output of the previous synth is not kept, as in a fresh checkout, remove a type in
 * two steps: remove its last resource and apply, and then remove the type.
 */
export class ResourceType extends Construct {
  /** Defines a type for one collection of a REST API. The OpenAPI spec supplies the schema and the requests. */
  public static fromOpenApi(scope: Construct, id: string, props: OpenApiProps): ResourceType {
    const prop = new Prop(scope, id);
    refuseIgnored(prop, props, 'ResourceType.fromOpenApi');
    const { schema, http } = readCollection(prop, props ?? {});
    const handler = Handler._fromSettings((_, owner) => ({ handler: { http: { ...http, ...bindConnection(prop, props, owner) } } }));
    return new ResourceType(scope, id, { ...props, schema, handler });
  }

  /** The type's name in Terraform, such as `stateful_user`. */
  public readonly terraformResourceType: string;

  /** The same name as `terraformResourceType`, so that you can pass this object to test matchers such as `toHaveResource`. */
  public readonly tfResourceType: string;

  /** @internal */
  public readonly _schema: JsonSchema;

  /** @internal */
  public readonly _shape: ObjectShape;

  private readonly name: string;
  private readonly settings: Settings;

  public constructor(scope: Construct, id: string, private readonly props: ResourceTypeProps) {
    super(scope, id);
    const prop = new Prop(this);
    refuseIgnored(prop, props, 'ResourceType');
    this.name = props?.typeName ?? snakeCase(id);
    const fault = typeNameFault(this.name);
    if (fault) prop.at('typeName').refuse(`${fault}. Set typeName to a different name.`);
    this.terraformResourceType = `stateful_${this.name}`;
    this.tfResourceType = this.terraformResourceType;
    ensureProviders(TerraformStack.of(this), ['stateful']);

    const schema = readSchema(prop, props ?? {});
    this._schema = schema;
    this._shape = prop.at('schema').attempt(() => shapeOf(schema));
    this.settings = this.bind(props.provider);
    const construct = writeLocation(this.node.path, this.terraformResourceType);
    const hasTokens = tokensIn(this.settings).length > 0;
    const literalSettings = withPlaceholders(this.settings) as Settings;
    if (!StackFiles.of(this).addType(this.name, { ...hasTokens ? {} : literalSettings, construct, schema })) {
      prop.at('typeName').refuse(`"${this.name}" is taken by another ResourceType in this stack. Set typeName to a different name.`);
    }
    // Settings with tokens reach the provider through its configuration, where it cannot tell which values were literal, and so are safe to
    // keep in state. The manifest tells it.
    if (hasTokens) StackFiles.of(this).addToManifest(this, () => ({ addresses: [this.terraformResourceType], settings: literalSettings }));
    this._serve(undefined);
  }

  /**
   * Configures a provider for this type, and returns the provider that a resource of the type should use.
   * @internal
   */
  public _serve(named: TerraformProvider | undefined): TerraformProvider | undefined {
    const provider = named ?? this.props.provider;
    // The result is not used. Binding checks that this provider holds the type's secrets.
    if (provider !== this.props.provider) this.bind(provider);
    if (tokensIn(this.settings).length > 0) StatefulProvider._configureType(this, provider, this.name, this.settings);
    return provider;
  }

  private bind(provider: TerraformProvider | undefined): Settings {
    const prop = new Prop(this);
    const owner = ownerOf(this, provider);
    return {
      ...bindOptions(prop, this.props, owner),
      is_ready: bindCommand(prop.at('isReady'), this.props.isReady, owner),
      ...bindHandler(prop, this.props, owner),
      ignore_drift: prop.at('ignoreDrift').paths(this.props.ignoreDrift, (text) => {
        const resolved = resolvePath(this._shape, text);
        return resolved?.isOld ? resolved.text : undefined;
      }),
      adopt_existing: this.props.adoptExisting || undefined,
      refresh_from_list: this.props.refreshFromList === false ? false : undefined,
      wait_until_gone: this.props.waitUntilGone || undefined,
      lock_name: prop.at('lockName').filledText(this.props.lockName),
    };
  }
}

refuseMatchers(ResourceType, 'each instance defines a different type. Pass your instance to the matcher.');

function readSchema(prop: Prop, { schema, schemaFile }: ResourceTypeProps): JsonSchema {
  if ((schema === undefined) === (schemaFile === undefined)) prop.refuse('needs exactly one of schema and schemaFile.');
  if (tokensIn([schema, schemaFile]).length > 0) {
    prop.at('schema').refuse(NEEDS_LITERAL);
  }
  if (schemaFile !== undefined) return prop.at('schemaFile').attempt(() => documents().readSchemaFile(schemaFile));
  return prop.at('schema').attempt(() => {
    const text = typeof schema === 'string' ? schema : undefined;
    const name = text === undefined ? 'the schema' : 'the text';
    const value = text === undefined ? schema : documents().parseDocument(Buffer.from(text), name);
    return resolveReferences({ value, name, text, location: { directory: '.' } }, (file) => documents().readSource(file));
  });
}
