import { ITerraformIterator } from 'cdktf';
import { ClassicResource } from './resource';
import { Prop } from '../prop';
import { isBlock } from '../synthesized';
import { final, isToken } from '../values';

/** Marks a resource as having `for_each`, whose value an override gives. */
const OVERRIDDEN = { _getForEachExpression: () => undefined } as unknown as ITerraformIterator;

/** Applies an override to every part of the wiring that it concerns. */
export function override(prop: Prop, resource: ClassicResource, path: string, value: unknown): void {
  const [name, ...keys] = path.split('.');
  const isSet = keys.length > 0 || (value !== null && value !== undefined);
  if (name === 'desired') {
    resource.desired = overriddenValue(prop, resource, keys, value);
  } else if (path === 'count') {
    resource.count = isSet ? value as number : undefined;
  } else if (name === 'for_each') {
    resource.forEach = isSet ? OVERRIDDEN : undefined;
    resource.overrideAll(path, value ?? undefined);
  } else if (path === 'depends_on') {
    if (isSet && (!Array.isArray(value) || isToken(value))) prop.refuse('needs a list of addresses for depends_on.');
    // CDKTF adds the items of an override to a list.
    resource.dependsOn = isSet ? [...resource.dependsOn ?? [], ...value as string[]] : undefined;
  } else if (name === 'lifecycle' || name === '//') {
    resource.addOverride(path, value);
  } else {
    prop.refuse(`cannot set ${path}, because the construct's supporting resources would not follow. Set the prop instead. `
      + 'It can set desired, count, for_each, depends_on and lifecycle.');
  }
}

function overriddenValue(prop: Prop, { desired, terraformResourceType }: ClassicResource, keys: string[], value: unknown): unknown {
  const isMap = terraformResourceType === 'stateful_map';
  if (keys.length === 0 && (isToken(value) || (typeof value === 'string' && (!isMap || value.startsWith('${'))))) return template(value);
  const entries = keys.length === 0 ? value : { [keys.join('.')]: value };
  const isText = (item: unknown): boolean => item === null || typeof item !== 'object' || isToken(item);
  if (!isMap || keys.length > 1 || !isBlock(entries) || !Object.values(entries).every(isText)) {
    return prop.refuse(`must leave desired ${isMap ? 'a map of strings' : 'a string'}. Use StatefulObject for other values.`);
  }
  if (isToken(desired)) prop.refuse('cannot set a key of desired, which is a token. Use Fn.merge in the prop.');
  return { ...desired as object, ...Object.fromEntries(Object.entries(entries).map(([key, item]) => [key, template(item)])) };
}

/** Unlike the text of a prop, that of an override is a Terraform template. */
function template(value: unknown): unknown {
  if (value === null || value === undefined) return undefined;
  return isToken(value) || /[$%]\{/.test(String(value)) ? final((context) => context.resolve(value)) : String(value);
}
