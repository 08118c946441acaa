import { takingBigints } from './bigints';
import { bindingOf } from './binding';
import { Connection } from './connection';
import { renameReserved } from './definition';
import { MethodOwner, openMethod, RawContext, reportRefinements, warnedBlock } from './method';
import { BlockWithResult, EVENTS, Method, OpenValue, refuseUnknown } from './stateless';
import { timeoutOf, timeoutsBlock, validateTimeouts } from './timeouts';
import { HAS_TIMEOUT, worded } from './wording';
import { jsonSchemaOf, Schema as AuthorSchema } from '../schema';
import { DiagnosticError } from '../../core/diagnostic';
import { isJsonObject, Json, leafTexts, Path, dict } from '../../core/json';
import { formatPath, valueAt } from '../../core/paths';
import { Settings } from '../../settings/settings';
import { toJson } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { blockBodyOf } from '../../schema/blocks';
import { blockShapeOf } from '../../schema/build-shape';
import { deprecationOf } from '../../schema/deprecation';
import { Shape } from '../../schema/shape';
import { DefinedType } from '../../resources/typed/definitions';
import { desiredIn } from '../../resources/typed/plan';
import { validateConfig } from '../../resources/typed/validate';
import { attributesOf, planned, withOutputs } from '../../resources/typed/values';

const RESERVED = ['connection', 'count', 'depends_on', 'dynamic', 'for_each', 'lifecycle', 'locals', 'provider', 'provisioner', '_',
  'timeouts', 'write_only'];

interface BlockOptions {
  readonly schema: AuthorSchema;
  readonly description?: string;
}

/** The first method names the one argument of the `timeouts` block. Only those of an ephemeral resource get a `value`. */
export type Methods = Partial<Record<Method, (context: RawContext, value: OpenValue) => unknown>>;

interface AuthoredBlock extends BlockWithResult {
  /** Reports the errors in the known arguments. */
  isValid(config: Attributes, call: Call): Promise<boolean>;
}

/** The block's read-only properties are results, and the others are arguments. */
export function blockType(name: string, options: BlockOptions, settings: Settings): DefinedType {
  const schema = jsonSchemaOf(options.schema);
  return { name, schema, shape: renameReserved(RESERVED, blockShapeOf(schema)), settings, directory: '.' };
}

/** The definition of an author's data source, ephemeral resource or action. */
export function authoredBlock(
  type: DefinedType, options: BlockOptions, attributes: Schema['attributes'], methods: Methods, connection: Connection,
): AuthoredBlock {
  const { name, shape } = type;
  const [operation] = Object.keys(methods);
  const desiredOf = (config: Attributes): Json => toJson(desiredIn(shape, config));
  const isValid: AuthoredBlock['isValid'] = (config, call) => worded(call, connection, async (reporting) => {
    const errors: unknown[] = [];
    const own: Call = { ...reporting, fail: (error) => void errors.push(error) };
    validateTimeouts(config, own, [operation]);
    validateConfig(type, config, own);
    if (errors.length === 0) await reportRefinements(type, options.schema, desiredIn(shape, config), connection, own);
    errors.forEach((error) => reporting.fail(error));
    return errors.length === 0;
  });
  return {
    schema: {
      description: options.description ?? String(type.schema.description ?? ''),
      deprecation: deprecationOf(shape.keywords),
      attributes: { ...attributes, timeouts: timeoutsBlock([operation]) },
    },
    isValid,
    validate: async ({ config }, call) => void await isValid(config, call),
    run: ({ method, config, value, signal, log }, call, work) => worded(call, connection, async (own) => {
      refuseUnknown(name, config);
      const settings = { ...type.settings, timeout_seconds: timeoutOf(config, operation) ?? type.settings.timeout_seconds };
      const [code, desired] = [takingBigints(type.schema, methods)[method], desiredOf(config)];
      const run = code && ((context: RawContext): unknown => code(context, value as OpenValue));
      const request = { event: EVENTS[method], desired, secret: value?.json, run, log };
      const block = { ...warnedBlock(type), ...method === 'open' && { sensitiveIn: leafTexts } };
      const binding = bindingOf(options);
      const runner: MethodOwner['runner'] = binding && {
        provider: { secrets: connection.texts },
        handlerFor: (_, resolver, { limit }) => binding({ type, methods, connection, settings, resolver, limit }),
      };
      const lifecycle = openMethod({ name, shape, settings, source: connection, block, runner }, request, { ...own, signal });
      return work(lifecycle, { alias: method, desired });
    }, HAS_TIMEOUT),
    shown: (result) => shape.properties.map((property) => valueAt(result, [property.name])),
    // Arguments that the user set stay as they are, and the result supplies all other attributes.
    attributesFor(config, result) {
      const refuse = misfitRefusal(name);
      const found = attributesOf(shape, isJsonObject(result) ? result : refuse([], shape), refuse) as Attributes;
      const given = withOutputs(shape, planned(shape, config, null, () => null), result, 'all') as Attributes;
      // Only a configuration has blocks.
      const own = shape.properties.map(({ attribute, shape: child }) =>
        [attribute, given[attribute] ?? (blockBodyOf(child) ? null : found[attribute])] as const);
      return dict([...own, ['timeouts', config.timeouts ?? null]]);
    },
  };
}

/** Gives a function that throws for a part of a result that has the wrong type. */
export function misfitRefusal(name: string): (path: Path, expected: Shape) => never {
  return (path, { kind }) => {
    throw new DiagnosticError(
      `${name}: the result does not fit the schema`,
      `${path.length > 0 ? `Its ${formatPath(path)}` : 'It'} must be of type ${kind}. Report this to the provider's author.`,
    );
  };
}
