import { withBigints } from './bigints';
import { misfitRefusal } from './block';
import { Connection } from './connection';
import { checking, statelessSettings } from './definition';
import { MethodOwner, openMethod, RawContext, refinedFaults, withoutClient } from './method';
import { worded } from './wording';
import { FunctionDefinition } from '../function';
import { jsonSchemaOf, JsonSchema, Schema } from '../schema';
import { DiagnosticError, render } from '../../core/diagnostic';
import { dict, Json, Path } from '../../core/json';
import { formatPath } from '../../core/paths';
import { toJson } from '../../protocol/convert';
import { log } from '../../protocol/log';
import { Call, FunctionParameter, ProviderFunction } from '../../protocol/provider';
import { checkValue } from '../../schema/check/value';
import { defaultOf } from '../../schema/exact-numbers';
import { isSchemaObject } from '../../schema/flatten';
import { snakeCase } from '../../schema/names';
import { valueShapeOf } from '../../schema/build-shape';
import { hasSecrets, Property, Shape } from '../../schema/shape';
import { isMandatory, typeOf } from '../../resources/typed/schema';
import { hasType } from '../../resources/typed/validate';
import { attributesOf, desiredOf, planned } from '../../resources/typed/values';

interface Parameter extends Property {
  readonly schema: Schema;
  readonly jsonSchema: JsonSchema;
}

/** Terraform calls functions on a provider that it has not configured, so they get no client. */
export function builtFunction(name: string, definition: FunctionDefinition, connection: Connection): ProviderFunction {
  const settings = statelessSettings(definition, 'function', ['call'], ['parameters', 'result']);
  if (!isSchemaObject(definition.parameters) || '~standard' in definition.parameters) {
    throw new Error('Its parameters must be an object with a schema for each parameter, such as { text: z.string() }.');
  }
  const parameters = Object.entries(definition.parameters).map(([own, schema]) => parameterOf(own, schema));
  const resultShape = checking('result', () => valueShapeOf(jsonSchemaOf(definition.result)));
  const shape: Shape = { kind: 'object', keywords: {}, nullable: false, properties: parameters };
  const owner: MethodOwner = { name, shape, settings, source: withoutClient(connection) };
  const typed = (given: unknown): unknown => Object.fromEntries(parameters.map((parameter) =>
    [parameter.name, withBigints(parameter.jsonSchema, (given as Record<string, unknown>)[parameter.name])]));
  return {
    summary: definition.description ?? '',
    parameters: parameters.map(declared),
    returns: typeOf(resultShape),
    async call(values, signal): Promise<Json> {
      const call: Call = { signal, log, warn: (summary, text) => log('warn', `${summary}: ${render(text)}`), fail: () => undefined };
      const desired = dict<Json>();
      for (const [index, parameter] of parameters.entries()) {
        desired[parameter.name] = await argumentOf(parameter, values[index], owner, call);
      }
      const run = (context: RawContext): unknown =>
        definition.call(typed(context.desired), { signal: context.signal, log: context.log, addSecret: context.addSecret });
      const result = await worded(call, connection, (own) =>
        openMethod(owner, { event: 'read', desired, run }, own).ask('read', { alias: 'call', desired }, (reply = null) => reply));
      const refuse = misfitRefusal(name);
      if (result === null && !resultShape.nullable && resultShape.kind !== 'dynamic') refuse([], resultShape);
      return toJson(attributesOf(resultShape, result, refuse));
    },
  };
}

function parameterOf(name: string, schema: Schema): Parameter {
  return checking(`parameter "${name}"`, () => {
    // JavaScript puts keys that are numbers first, which would change the order.
    if (!/^[A-Za-z]\w*$/.test(name)) throw new Error('Its name must be letters, digits and underscores, and start with a letter.');
    const jsonSchema = jsonSchemaOf(schema);
    const flags = { required: true, readOnly: false, writeOnly: false, replace: false };
    return { name, attribute: snakeCase(name), shape: valueShapeOf(jsonSchema), schema, jsonSchema, ...flags };
  });
}

function declared({ attribute, shape }: Parameter): FunctionParameter {
  const nullable = shape.nullable || shape.kind === 'dynamic' || shape.keywords.default !== undefined;
  return { name: attribute, type: hasOptionalParts(shape) ? 'dynamic' : typeOf(shape), nullable };
}

/** Such a parameter is declared as dynamic, because Terraform requires every attribute of an object type. */
function hasOptionalParts(shape: Shape): boolean {
  if ('item' in shape) return hasOptionalParts(shape.item);
  return shape.kind === 'object' && shape.properties.some((property) => !isMandatory(property) || hasOptionalParts(property.shape));
}

async function argumentOf(parameter: Parameter, value: Json, owner: MethodOwner, call: Call): Promise<Json> {
  const { attribute, shape, schema, jsonSchema } = parameter;
  const refuse = (path: Path, message: string): never => {
    throw new DiagnosticError(`${owner.name}: invalid ${formatPath([attribute, ...hasSecrets(shape) ? [] : path])}`, message);
  };
  if (!hasType(shape, value)) refuse([], `It must be of type ${JSON.stringify(typeOf(shape))}. Optional attributes may be left out.`);
  const given = value ?? attributesOf(shape, defaultOf(shape.keywords), () => null);
  const desired = toJson(desiredOf(shape, planned(shape, given, null, () => null)));
  const [fault] = checkValue(jsonSchema, desired).faults;
  if (fault) refuse(fault.path, hasSecrets(shape) ? `It breaks the schema's "${fault.keyword}".` : fault.message);
  const [refined] = await refinedFaults({ ...owner, shape }, schema, jsonSchema, desired, call);
  return refined ? refuse(refined.path, refined.message) : desired;
}
