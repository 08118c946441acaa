import { isAttributes } from './convert';
import { Call } from './provider';
import { isNested, Schema } from './schema';
import { Attributes, Unknown, Value } from './value';
import { Path } from '../core/json';
import { oncePerObject } from '../core/lazy';

/** Terraform warns of a reference to something deprecated, and leaves it to the provider to warn of a configuration that sets it. */
export function warnOfDeprecated(typeName: string, schema: Schema, config: Attributes, call: Call): void {
  if (schema.deprecation !== undefined) call.warn(`${typeName} is deprecated`, schema.deprecation);
  if (!hasDeprecated(schema)) return;
  const warned = new Set<string>();
  // A warning points at the top-level argument, since the elements of a set have no path and a map's keys may be secret.
  const visit = ({ attributes }: Pick<Schema, 'attributes'>, object: Value, outer: Path): void => {
    if (!isAttributes(object)) return;
    for (const [name, { type, deprecation }] of Object.entries(attributes)) {
      const [value, path] = [object[name] ?? null, [...outer, name]];
      // An unknown value may turn out to be null. Terraform validates again when it is known.
      if (value === null || value instanceof Unknown) continue;
      const summary = `${path.join('.')} of ${typeName} is deprecated`;
      if (deprecation !== undefined && !warned.has(summary)) call.warn(summary, deprecation, path.slice(0, 1));
      warned.add(summary);
      if (!isNested(type)) continue;
      for (const item of type.nesting === 'single' ? [value] : Object.values(value) as Value[]) visit(type, item, path);
    }
  };
  visit(schema, config, []);
}

const hasDeprecated = oncePerObject(({ attributes }: Pick<Schema, 'attributes'>): boolean => Object.values(attributes)
  .some(({ type, deprecation }) => deprecation !== undefined || (isNested(type) && hasDeprecated(type))));
