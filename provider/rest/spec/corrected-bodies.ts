import { Bodies, Sent } from './bodies';
import { refuse } from './choice';
import { mapValues } from '../../core/json';
import { EditSelection } from '../../settings/rest/edits';

/** The bodies, with what the options say and the spec leaves out. */
export function correctedBodies(bodies: Bodies, { request_key: key, outputs = {}, update_omits: omits = [] }: EditSelection): Bodies {
  const stray = omits.find((name) => !Object.hasOwn(bodies.update.properties, name));
  if (stray !== undefined) refuse(`updateOmits (update_omits) has "${stray}", which update does not take`, 'Correct or remove it.');
  const properties = Object.fromEntries(Object.entries(bodies.update.properties).filter(([name]) => !omits.includes(name)));
  const update = { ...bodies.update, properties, required: bodies.update.required.filter((name) => !omits.includes(name)) };
  const wrapped = (sent: Sent): Sent => (key === undefined ? sent : { ...sent, key });
  const added = mapValues(outputs, (type) => (type === 'any' ? {} : { type }));
  // In `read`, they would say that the inputs which it lacks are never returned.
  return { ...bodies, create: wrapped(bodies.create), update: wrapped(update), created: { ...added, ...bodies.created } };
}
