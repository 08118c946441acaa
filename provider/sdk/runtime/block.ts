import { Connection } from './connection';
import { renameReserved, checkKey, refuseStrayKeys } from './definition';
import { MethodCall, MethodOwner, reportRefinements, runMethod } from './method';
import { timeoutOf, timeoutsBlock, validateTimeouts } from './timeouts';
import { isDefinition } from '../marker';
import { jsonSchemaOf, Schema as AuthorSchema } from '../schema';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, isJsonObject, Json, JsonObject, Path } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { formatPath } from '../../core/paths';
import { readSettings } from '../../settings/read-settings';
import { Settings } from '../../settings/settings';
import { isKnown, toJson } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { blockShapeOf, Shape } from '../../schema/shape';
import { DefinedType } from '../../resources/typed/definitions';
import { desiredIn } from '../../resources/typed/plan';
import { validateConfig } from '../../resources/typed/validate';
import { attributesOf, planned, withOutputs } from '../../resources/typed/values';

const RESERVED = ['connection', 'count', 'depends_on', 'dynamic', 'for_each', 'lifecycle', 'locals', 'provider', 'provisioner', '_',
  'timeouts', 'write_only'];

interface Form {
  readonly kind: 'dataSource' | 'ephemeralResource' | 'action' | 'function';
  readonly required: string;
  readonly optionalMethods?: readonly string[];
  readonly options: readonly string[];
}

/** Checks the keys of a definition, and returns its options as settings. */
export function checkedSettings(key: string, definition: object, { kind, required, optionalMethods = [], options }: Form): Settings {
  checkKey(key);
  if (!isDefinition(definition, kind)) throw new Error(`It must be the result of define${kind[0].toUpperCase()}${kind.slice(1)}().`);
  refuseStrayKeys(definition, ['description', 'timeoutSeconds', required, ...optionalMethods, ...options]);
  const given = definition as Record<string, unknown>;
  const methods = [required, ...optionalMethods.filter((name) => given[name] !== undefined)];
  const wrong = methods.find((name) => typeof given[name] !== 'function');
  if (wrong) throw new Error(`Its ${wrong} must be a function.`);
  return readSettings(fromPlain({ timeout_seconds: given.timeoutSeconds, retries: given.retries }) as JsonObject);
}

export function misfitError(name: string, path: Path, { kind }: Shape): DiagnosticError {
  return new DiagnosticError(
    `${name}: the result does not fit the schema`,
    `${path.length > 0 ? `Its ${formatPath(path)}` : 'It'} must be of type ${kind}. Report this to the provider's author.`,
  );
}

interface BlockDefinition {
  readonly schema: AuthorSchema;
  readonly description?: string;
}

/** The HCL block of a data source, an ephemeral resource or an action. Its read-only properties are results, and the others arguments. */
export class Block {
  public readonly type: DefinedType;

  /** `operation` is the one argument of its `timeouts` block. */
  public constructor(
    name: string,
    private readonly definition: BlockDefinition,
    settings: Settings,
    private readonly operation: string,
    private readonly connection: Connection,
  ) {
    const schema = jsonSchemaOf(definition.schema);
    this.type = { name, schema, shape: renameReserved(RESERVED, blockShapeOf(schema)), settings, directory: '.' };
  }

  public schemaWith(attributes: Schema['attributes']): Schema {
    return {
      description: this.definition.description ?? String(this.type.schema.description ?? ''),
      attributes: { ...attributes, timeouts: timeoutsBlock([this.operation]) },
    };
  }

  /**
   * Reports the errors in the known arguments, and returns true if there were none. The schema library's own checks (refinements) run only
   * once every argument is known.
   */
  public async validate(config: Attributes, call: Call): Promise<boolean> {
    const errors: unknown[] = [];
    const own: Call = { ...call, fail: (error) => void errors.push(error) };
    validateTimeouts(config, own, [this.operation]);
    validateConfig(this.type, config, own);
    if (errors.length === 0 && isKnown(config)) {
      await reportRefinements(this.type, this.definition.schema, this.desired(config), this.connection, own);
    }
    errors.forEach((error) => call.fail(error));
    return errors.length === 0;
  }

  public desired(config: Attributes): Json {
    if (isKnown(config)) return toJson(desiredIn(this.type.shape, config));
    throw new DiagnosticError(`${this.type.name}: an argument is not known yet`, 'First apply the resources that the argument refers to, '
      + 'with -target.');
  }

  public run(config: Attributes, request: Omit<MethodCall, 'desired'>, call: Call): ReturnType<typeof runMethod> {
    return runMethod(this.owner(config), { ...request, desired: this.desired(config) }, call);
  }

  /** Builds the block's attributes. Arguments that the user set stay as they are, and `result` supplies all other attributes. */
  public attributesFor(config: Attributes, result: Json): Attributes {
    const { name, shape } = this.type;
    const refuse = (path: Path, expected: Shape): never => {
      throw misfitError(name, path, expected);
    };
    const found = attributesOf(shape, isJsonObject(result) ? result : refuse([], shape), refuse) as Attributes;
    const given = withOutputs(shape, planned(shape, config, null, () => null), result, 'all') as Attributes;
    return dict([...shape.properties.map(({ attribute }) => [attribute, given[attribute] ?? found[attribute]] as const),
      ['timeouts', config.timeouts ?? null]]);
  }

  private owner(config: Attributes): MethodOwner {
    const { name, shape, settings } = this.type;
    const seconds = timeoutOf(config, this.operation) ?? settings.timeout_seconds;
    return { name, shape, settings: { ...settings, timeout_seconds: seconds }, source: this.connection };
  }
}
