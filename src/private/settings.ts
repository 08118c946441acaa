import { TerraformDataSource, TerraformResource, Token } from 'cdktf';
import { bindCommand, bindOptions, Owner } from './binding';
import { Prop } from './prop';
import { computed, definedEntries, isToken } from './values';
import { currentSpelling } from '../../provider/core/paths';
import { CommandSpec } from '../../provider/settings/command';
import { writeLocation } from '../../provider/settings/construct-location';
import { hasMethod, mapCommandAttributes, METHODS } from '../../provider/settings/method-table';
import { COMMAND_ATTRIBUTES, Settings } from '../../provider/settings/settings';
import { LifecycleCommands, StatefulProps } from '../stateful-props';

export function bindCommands(prop: Prop, commands: LifecycleCommands, owner: Owner): Settings {
  return mapCommandAttributes(({ prop: name }) => bindCommand(prop.at(name), commands[name], owner));
}

/** Checks a construct's props, and gives them as the arguments of its resource. */
export function bindSettings(prop: Prop, props: StatefulProps, desired: unknown, owner: Owner, kind: 'classic' | 'object'): Settings {
  for (const { prop: name, servedFor } of METHODS.filter((method) => props[method.prop] && !hasMethod(kind, method))) {
    prop.at(name).refuse(`would never run here. Use ${servedFor === 'objects' ? 'a StatefulObject or ' : ''}a ResourceType for it.`);
  }
  if (props.count !== undefined && props.forEach !== undefined) prop.at('count').refuse('and forEach are both set. Remove one of them.');
  if (props.provider && props.provider.terraformResourceType !== 'stateful') prop.at('provider').refuse('must be a StatefulProvider.');
  const commands = bindCommands(prop, props, { ...owner, isRemote: props.ssh !== undefined });
  return {
    ...commands,
    ...bindOptions(prop, props, { ...owner, isRemote: Object.values(commands).some((command?: CommandSpec) => command?.ssh) }),
    replace_on: prop.at('replaceOn').paths(props.replaceOn, spellingIn(desired)),
    ignore_drift: prop.at('ignoreDrift').paths(props.ignoreDrift, spellingIn(desired)),
    lock_name: prop.at('lockName').filledText(props.lockName),
    wait_until_gone: props.waitUntilGone || undefined,
    sensitive: props.sensitive || undefined,
  };
}

/** For `Prop.paths`. A path that leads into a token is left for the provider to check. */
export function spellingIn(desired: unknown): (text: string) => string | undefined {
  return (text) => currentSpelling(desired, text, isToken);
}

export type Block = TerraformResource | TerraformDataSource;

export function addressOf(resource: Block): string {
  const mode = TerraformDataSource.isTerraformDataSource(resource) ? 'data.' : '';
  return `${mode}${resource.terraformResourceType}.${resource.friendlyUniqueId}`;
}

export function locationOfInstance(resource: TerraformResource): string {
  const key = resource.forEach ? 'jsonencode(each.key)' : resource.count !== undefined && 'count.index';
  return writeLocation(resource.node.path, addressOf(resource), key ? Token.asString(computed(() => key)) : undefined);
}

/** Returns the settings with each plain shell command as a string, which is easier to read in a plan and smaller in state. */
export function asWritten(settings: Settings): object {
  const bare = Object.values(COMMAND_ATTRIBUTES).flatMap((name) => {
    const command = settings[name];
    return command?.shell !== undefined && definedEntries(command).length === 1 ? [[name, command.shell]] : [];
  });
  return Object.fromEntries([...definedEntries(settings), ...bare]);
}
