import { ITerraformIterator, LocalExecProvisioner, Token } from 'cdktf';
import { ClassicResource } from './resource';
import { CLASSIC, wiringOf } from './wiring';
import { bindCommand, bindEnvironment } from '../binding';
import { Prop } from '../prop';
import { spellingIn } from '../settings';
import { isBlock } from '../synthesized';
import { unescapeTemplate } from '../template';
import { final, isToken } from '../values';
import { COMMAND_ATTRIBUTES, Settings } from '../../../provider/settings/settings';
import { Command } from '../../command';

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
  } else if (path === 'provider') {
    const named = resource.cdktfStack.allProviders().find(({ terraformResourceType: type, fqn }) => type === 'stateful' && fqn === value);
    if (isSet && !named) prop.refuse(`needs a StatefulProvider that the stack has, such as stateful.ALIAS, but got "${String(value)}".`);
    resource.provider = named;
    if (resource.reads.length > 0) wiringOf(resource);
  } else if (path === 'provisioner') {
    for (const provisioner of provisionersIn(prop, value)) resource.addProvisioner(provisioner);
  } else {
    resource.bound = { ...resource.bound, [name]: overriddenSetting(prop, resource, path, value) };
  }
}

function provisionersIn(prop: Prop, value: unknown): LocalExecProvisioner[] {
  const refuse = (): never => prop.refuse('needs a list such as [{ "local-exec": { command } }] for provisioner.');
  return [value].flat().flatMap((item) => Object.entries(isBlock(item) ? item : refuse())).map(([type, body]) => {
    // As tokens, so that CDKTF does not change the case of the keys in them.
    const entries = Object.entries(isBlock(body) ? body : refuse()).map(([key, item]) => [key, final((context) => context.resolve(item))]);
    return { ...Object.fromEntries(entries), type } as LocalExecProvisioner;
  });
}

/** It gets the checks of the prop. The supporting resources take their settings from the main one at synth. */
function overriddenSetting(prop: Prop, { bound, desired }: ClassicResource, path: string, value: unknown): unknown {
  const [name, ...keys] = path.split('.');
  const at = prop.at(path);
  if (name === 'environment' && !isToken(bound.environment)) {
    const entries = keys.length > 0 ? [[keys.join('.'), value] as const] : at.entries(value as Record<string, unknown>);
    const merged = [...new Map<string, unknown>([...Object.entries(bound.environment ?? {}), ...entries.map(asPropEntry)])];
    return bindEnvironment(at, Object.fromEntries(merged.filter(([, item]) => item !== null)) as Record<string, string>);
  }
  if (path === 'replace_on' || path === 'ignore_drift') {
    if (value === null || value === undefined) return undefined;
    if (isToken(value) || isToken(bound[path])) at.refuse('cannot join lists that are tokens. Set the prop instead.');
    return [...bound[path] ?? [], ...at.paths(value as string[], spellingIn(desired)) ?? []];
  }
  // Which commands there are has decided which supporting resources there are.
  if (Object.values<string>(COMMAND_ATTRIBUTES).includes(path) && bound[path as keyof Settings] && typeof value === 'string') {
    return bindCommand(at, Command.shell(propText(value)), { ...CLASSIC, isRemote: bound.ssh !== undefined });
  }
  return prop.refuse(`cannot set ${path}, because the construct's supporting resources would not follow. Set the prop instead. `
    + 'It can set desired, environment, replace_on, ignore_drift, count, for_each, depends_on, lifecycle, provider and provisioner, '
    + 'and replace a command with a shell line.');
}

function asPropEntry([key, item]: readonly [string, unknown]): [string, unknown] {
  return [key, typeof item === 'string' ? propText(item) : item ?? null];
}

/** A template as the text of a prop, which is literal apart from its tokens. */
function propText(text: string): string {
  return /[$%]\{/.test(text.replace(/\$\$\{|%%\{/g, '')) ? Token.asString(template(text)) : unescapeTemplate(text);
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
