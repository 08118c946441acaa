import { Bodies } from './bodies';
import { Found, Spec } from './spec';
import { OpenApiSelection } from '../../settings/rest/spec';
import { JsonSchema } from '../../settings/types';

/** A type while it is read from a spec. Each step may add to `properties` and `required`. */
export interface Draft {
  readonly spec: Spec;
  readonly selection: OpenApiSelection;
  readonly found: Found;
  readonly bodies: Bodies;
  /** See `idHolderOf`. */
  readonly idHolder?: string;
  readonly properties: Record<string, JsonSchema>;
  readonly required: string[];
}

export function unusedName(name: string, taken: object): string {
  return Object.hasOwn(taken, name) ? unusedName(`${name}_`, taken) : name;
}
