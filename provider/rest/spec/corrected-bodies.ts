import { Bodies, Sent } from './bodies';
import { mapValues } from '../../core/json';
import { EditSelection } from '../../settings/rest/edits';

/** The bodies, with what the options say and the spec leaves out. */
export function correctedBodies(bodies: Bodies, { request_key: key, outputs = {} }: EditSelection): Bodies {
  const wrapped = (sent: Sent): Sent => (key === undefined ? sent : { ...sent, key });
  const added = mapValues(outputs, (type) => (type === 'any' ? {} : { type }));
  // In `read`, they would say that the inputs which it lacks are never returned.
  return { ...bodies, create: wrapped(bodies.create), update: wrapped(bodies.update), created: { ...added, ...bodies.created } };
}
