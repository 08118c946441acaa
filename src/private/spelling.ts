import { Prop } from './prop';
import { meantName } from '../../provider/contract/spelling';
import type { Command } from '../command';

/*
 * JavaScript, and TypeScript under tsx, pass any key, and a misspelt onDelete would leave the object behind.
 * Other unknown keys are let through, because constructs spread their own props into ours.
 */

export const LIFECYCLE_PROPS = ['onCreate', 'onRead', 'onUpdate', 'onDelete', 'isReady'];

const OPTIONAL_PROPS = [
  ...LIFECYCLE_PROPS,
  'environment', 'secrets', 'workingDirectory', 'timeoutSeconds', 'retries', 'goneExitCodes', 'ssh', 'interpreter', 'args',
  'replaceOn', 'ignoreDrift', 'lockName', 'waitUntilGone', 'sensitive', 'sensitiveOutputs', 'handler', 'secretHeaders',
  'dependsOn', 'count', 'forEach', 'lifecycle', 'provider', 'provisioners', 'connection',
];

export function refuseMisspelt(prop: Prop, props: object): void {
  for (const [key, value] of Object.entries(props)) {
    const meant = value !== undefined && meantName(key, OPTIONAL_PROPS);
    if (meant && !(meant in props)) prop.at(key).refuse(`is not a prop, and would be ignored. Write ${meant}, or leave it out.`);
  }
}

/** `names` are the props that take a command. */
export function refuseStrayCommands(prop: Prop, props: object, names: readonly string[]): void {
  const stray = Object.entries(props).find(([key, value]) => !names.includes(key) && (value as Partial<Command> | null)?._bind);
  if (stray) prop.at(stray[0]).refuse(`is not a prop, so its command would never run. Use one of ${names.join(', ')}.`);
}
