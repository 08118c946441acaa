import { DefinedType } from './definitions';
import { attributeName, FaultLocation, locateFault } from './fault-location';
import { isMandatory } from './schema';
import { withoutUnknown } from './unset-walks';
import { desiredOf, leafOf, planned } from './values';
import { mapShape } from './walk';
import { DiagnosticError, fix, render, spelled, Text } from '../../core/diagnostic';
import { dict, mapValues, Path } from '../../core/json';
import { orElse } from '../../core/or-else';
import { inferType, isAttributes, isKnown, toJson, unwrap } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Unknown, Value } from '../../protocol/value';
import { checkValue, Fault, Findings, PartialJson, PENDING } from '../../schema/check/value';
import { propertiesWithin, Shape } from '../../schema/shape';
import { checkSize } from '../configured';

type Refuse = (location: Pick<FaultLocation, 'attribute' | 'name'>, message: Text) => void;

const MAX_REPORTS = 20;

/**
 * Reports what is known to break the schema, at its attribute. Terraform asks again at apply, when all is known.
 * It never quotes a value: a provider is not told which values are sensitive.
 */
export function validateConfig(type: DefinedType, config: Attributes, call: Call, maxBytes?: number): void {
  const { shape, schema } = type;
  const { refuse, warn } = reporterFor(type, call);
  const given = writeOnlyValues(type, config, refuse);
  const locate = (path: Path): FaultLocation => locateFault(type, path, (attribute) => attribute in given);
  const written = withValidDynamics(shape, { ...config, ...given }, (path, message) => refuse(locate(path), message)) as Attributes;
  // Before any other work, which would copy a huge value many times.
  if (maxBytes) checkSize(withoutUnknown(desiredOf(shape, { ...written, ...mapValues(given, () => null) })), maxBytes);
  // What is in `write_only` is sent as it is, with no defaults.
  const sent = { ...planned(shape, written, null, () => null) as Attributes, ...mapValues(given, (_, attribute) => written[attribute]) };
  const check = (attributes: Attributes): Findings => checkValue(schema, partialJson(desiredOf(shape, attributes)));
  const { faults, unchecked } = check(sent);

  for (const { path, message } of unchecked) warn(locate(path), `${message} That check is left to the handler.`);
  if (faults.length === 0) return;
  const identify = ({ path, keyword }: Fault): string => `${keyword} ${locate(path).name}`;
  const withoutDefaults = new Set(check(written).faults.map(identify));
  for (const fault of faults) {
    const location = locate(fault.path);
    const message = location.isSecret ? `It breaks the schema's "${fault.keyword}".` : fault.message;
    const isWritten = withoutDefaults.has(identify(fault));
    if (fault.keyword === 'uniqueItems' && location.shape?.kind === 'set') {
      const defaults = isWritten ? [] : defaultsIn(location.shape);
      const cause = defaults.length > 0 ? ` once the default of ${defaults.join(' or ')} is filled in` : '';
      refuse(location, `Two of its elements are duplicates${cause}, and a set holds each element once.`);
    } else if (location.hasNoAttribute) {
      warn(location, 'The schema requires it, but does not list it in "properties", so it cannot be set and is not sent.');
    } else if (!isWritten) {
      // The user cannot remove a default, so an error here could not be fixed.
      warn(location, `The value breaks the schema once the schema's own defaults are filled in, and is sent all the same. ${message}`);
    } else if (fault.keyword !== 'required' || location.shape?.keywords.default === undefined) {
      refuse(location, message);
    }
  }
}

/** The elements of a set share one path, so each report is made once. */
function reporterFor({ name: typeName }: DefinedType, call: Call): { refuse: Refuse; warn: Refuse } {
  const limited = (report: (name: string, message: Text, path?: Path) => void): Refuse => {
    const seen = new Set<string>();
    return ({ attribute, name }, message) => {
      const key = `${name} ${render(message)}`;
      if (seen.has(key) || seen.size === MAX_REPORTS) return;
      seen.add(key);
      report(name || typeName, message, attribute.length > 0 ? attribute : undefined);
    };
  };
  return {
    refuse: limited((name, message, path) =>
      call.fail(new DiagnosticError(`Invalid ${name}`, [message, `Change it to suit the schema of the type "${typeName}".`], path))),
    warn: limited((name, message, path) => {
      const advice = fix('definition', `To enforce it, fix the schema of the type "${typeName}".`);
      call.warn(`The schema is not enforced for ${name}`, [message, advice], path);
    }),
  };
}

/** What `write_only` gives, by attribute. A value that has been refused here is unknown, so that it is not refused twice. */
function writeOnlyValues(type: DefinedType, config: Attributes, report: Refuse): Attributes {
  const refuse = (path: Path, message: Text): Unknown => {
    report({ attribute: path, name: attributeName(type, path) }, message);
    return UNKNOWN;
  };
  const secrets = type.shape.properties.filter(({ writeOnly }) => writeOnly);
  const given = unwrap(config.write_only ?? null) ?? dict();
  if (!isAttributes(given)) {
    if (!(given instanceof Unknown)) refuse(['write_only'], 'It must be an object.');
    return dict(secrets.filter(({ attribute }) => (config[attribute] ?? null) === null).map(({ attribute }) => [attribute, UNKNOWN]));
  }
  const stray = Object.keys(given).find((key) => !secrets.some(({ attribute }) => attribute === key));
  if (stray !== undefined) refuse(['write_only'], `"${stray}" is not a writeOnly attribute.`);
  const values = dict<Value>();
  for (const property of secrets) {
    const { attribute, shape: child } = property;
    const [value, isSet] = [given[attribute] ?? null, (config[attribute] ?? null) !== null];
    const naming = (start: string): Text => spelled(['write_only', `${attribute}_wo`], (name) => `${start} ${name}.`);
    if (value === null) {
      if (!isSet && isMandatory(property)) values[attribute] = refuse([attribute], naming('It is required, here or in'));
      continue;
    }
    if (isSet) refuse([attribute], naming('It is also in'));
    values[attribute] = hasType(child, value)
      ? value
      : refuse(['write_only', attribute], `It must be the ${child.kind} that the attribute takes.`);
  }
  return values;
}

/** `write_only` is dynamic, so Terraform has not checked what is in it. */
export function hasType(shape: Shape, value: Value): boolean {
  if (value === null || value instanceof Unknown || shape.kind === 'dynamic') return true;
  if (shape.kind === 'object') {
    return isAttributes(value) && Object.entries(value).every(([key, item]) =>
      shape.properties.some(({ attribute, shape: child }) => attribute === key && hasType(child, item)));
  }
  if ('item' in shape) {
    const isCollection = shape.kind === 'map' ? isAttributes(value) : Array.isArray(value);
    return isCollection && Object.values(value).every((item: Value) => hasType(shape.item, item));
  }
  return inferType(value) === ({ string: 'string', json: 'string', number: 'number', boolean: 'bool' } as const)[shape.kind];
}

/** A value in which each dynamic value that is not JSON where it should be, or has a misspelt key, has been refused and made unknown. */
function withValidDynamics(root: Shape, config: Value, refuse: (path: Path, message: string) => void, outer: Path = []): Value {
  return mapShape(root, config, {
    object: ({ properties }, fields, path) => dict(properties.map(({ name, attribute, shape }) =>
      [attribute, withValidDynamics(shape, fields[attribute] ?? null, refuse, [...path, name])])),
    leaf(shape, value, path) {
      if (!('complete' in shape)) return value;
      const given = orElse<Value | undefined>(undefined, () => leafOf(shape, value));
      if (given === undefined) refuse(path, 'It must be a string of JSON, as jsonencode() gives.');
      const misspelt = given !== undefined && isKnown(given) ? shape.complete(toJson(given)).misspelt : [];
      for (const { path: within, meant } of misspelt) {
        refuse([...path, ...within], `The key must be "${meant}": the keys inside this value keep the schema's names.`);
      }
      return given === undefined || misspelt.length > 0 ? UNKNOWN : value;
    },
  }, outer);
}

function partialJson(value: Value): PartialJson {
  if (value instanceof Unknown) return PENDING;
  if (Array.isArray(value)) return value.map(partialJson);
  return isAttributes(value) ? mapValues(value, partialJson) : toJson(value);
}

/** The attributes within a shape that have a default, and so can make two elements of a set the same. */
function defaultsIn(shape: Shape): string[] {
  return propertiesWithin(shape, ({ readOnly, shape: { keywords } }) => !readOnly && keywords.default === undefined)
    .filter(({ readOnly, shape: { keywords } }) => !readOnly && keywords.default !== undefined).map(({ attribute }) => attribute);
}
