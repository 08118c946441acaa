import { aligned } from './real';
import { trackedIn } from './state';
import { desiredOf, planned } from './values';
import { Json, JsonObject, record } from '../../core/json';
import { ObjectShape, Property, Shape } from '../../schema/shape';
import { differences } from '../../engine/compare';
import { Lifecycle } from '../../engine/lifecycle';
import { isKnown, toJson } from '../../protocol/convert';
import { Call, Plan } from '../../protocol/provider';
import { Attributes, Unknown, UNKNOWN, Value } from '../../protocol/value';
import { changesIdentity, sameValue } from '../configured';

export function planCreate(shape: ObjectShape, config: Attributes): Plan {
  return {
    planned: { ...config, ...(planned(shape, config, null, () => UNKNOWN) as Attributes), id: UNKNOWN, memo: UNKNOWN, write_only: null },
  };
}

/** An unknown `memo` is how apply knows that there is a handler to run. */
export async function planUpdate(
  shape: ObjectShape,
  prior: Attributes,
  config: Attributes,
  open: () => Promise<Lifecycle>,
  call: Call,
): Promise<Plan> {
  const { applied, failed, imported } = trackedIn(prior);
  // An update may change any read-only value, unless the schema says otherwise.
  const computed = ({ shape: { keywords } }: Property, before: Value): Value =>
    keywords['x-stable'] === true && before !== null ? before : UNKNOWN;
  const wanted = planned(shape, config, prior, computed) as Attributes;
  const desired = desiredOf(shape, wanted) as Attributes;
  const kept = { ...prior, construct: config.construct };

  const edited = imported ? !isKnown(desired) || lacks(shape, applied, toJson(desired)) : !sameValue(desired, applied);
  const drifted = !imported && !sameValue(desiredOf(shape, prior), applied);
  const resend = !sameValue(prior.write_only_version, config.write_only_version);
  // Import cannot know the resource's own `construct`, which is not worth an update.
  const standsIn = imported && prior.construct !== null && config.construct !== null;
  if (!edited && !drifted && !failed && !resend) return { planned: standsIn ? prior : kept };

  const isSame = ({ attribute, shape: child, readOnly }: Property): boolean =>
    !readOnly && sameValue(desiredOf(child, wanted[attribute]), desiredOf(child, prior[attribute]));
  const same = record(shape.properties.filter(isSame).map(({ attribute }) => [attribute, prior[attribute]]));
  const changing = { ...kept, ...wanted, ...same, write_only_version: config.write_only_version, memo: UNKNOWN };
  if (!edited && !resend) return { planned: changing };

  const lifecycle = await open();
  const all = lifecycle.can('create') && !lifecycle.can('update');
  // What was imported is compared only where both it and the configuration say something.
  const compared = shape.properties.filter(({ name, readOnly }) =>
    !readOnly && !(imported && (desired[name] === undefined || (applied as JsonObject)[name] === undefined)));
  const replace = compared.filter((property) => {
    const [before, after] = [(applied as JsonObject)[property.name], desired[property.name]].map((value) =>
      identityIn(property, value, all),
    );
    const reason = all ? 'It has no update' : `A change of ${property.attribute} replaces it`;
    return changesIdentity(lifecycle.name, [before as Json], [after], reason, call);
  }).map(({ attribute }) => [attribute]);
  if (all && resend) replace.push(['write_only_version']);
  // Terraform ignores a path that shows no difference, as when the object has drifted to the new value.
  return { planned: changing, replace: replace.length > 0 && drifted ? [...replace, ['memo']] : replace };
}

function lacks(shape: Shape, imported: Json, desired: Json): boolean {
  return differences(desired, aligned(shape, imported, desired, true)).length > 0;
}

/** The parts of a property's value that are marked `x-replace`, or null when it has none. */
function identityIn({ shape, replace }: Pick<Property, 'shape' | 'replace'>, value: Value = null, all = false): Value {
  if (replace || all) return value;
  if (value === null || !hasReplace(shape)) return null;
  if (value instanceof Unknown) return value;
  const children = 'item' in shape
    ? Object.entries(value).map(([key, item]: [string, Value]) => [key, identityIn({ shape: shape.item, replace: false }, item)] as const)
    : (shape as ObjectShape).properties.map((child) => [child.name, identityIn(child, (value as Attributes)[child.name])] as const);
  const present = children.filter(([, item]) => item !== null);
  return present.length > 0 ? record(present) : null;
}

function hasReplace(shape: Shape): boolean {
  if ('item' in shape) return hasReplace(shape.item);
  return shape.kind === 'object' && shape.properties.some((property) => property.replace || hasReplace(property.shape));
}
