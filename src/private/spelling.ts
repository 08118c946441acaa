import { existsSync } from 'node:fs';
import { Prop } from './prop';
import { definedEntries } from './values';
import { METHODS } from '../../provider/settings/method-table';
import { COMMAND_OPTIONS } from '../../provider/settings/option-table';
import { REST_PROPS } from '../../provider/settings/rest/read';
import { meantName } from '../../provider/core/spelling';
import type { Command } from '../command';

/*
 * JavaScript, and TypeScript run by tsx, accept any key in props. A misspelt onDelete would then leave the object behind, and a misplaced
 * ssh would run the command on this machine. Keys that resemble none of ours are allowed, because users' constructs often spread their own
 * props into ours.
 */

const COMMANDS: string[] = METHODS.map(({ prop }) => prop);
const OPTIONS: string[] = Object.values(COMMAND_OPTIONS).map(({ prop }) => prop);
const META = ['dependsOn', 'count', 'forEach', 'lifecycle', 'provider', 'provisioners', 'connection'];
const LIFECYCLE = [...OPTIONS, 'ignoreDrift', 'lockName', 'waitUntilGone'];
const STATEFUL = ['desired', ...COMMANDS, ...LIFECYCLE, ...META, 'replaceOn', 'sensitive', 'adoptExisting'];
const TYPE = [...LIFECYCLE, 'typeName', 'isReady', 'adoptExisting', 'refreshFromList', 'provider'];

/** A test checks that these match the interfaces. */
export const PROPS = {
  'Command.shell': [...OPTIONS, 'interpreter'],
  'Command.exec': OPTIONS,
  'Command.script': [...OPTIONS, 'args', 'bundle'],
  'Handler.fromCommands': COMMANDS,
  'Handler.fromModule': [...OPTIONS, 'bundle'],
  'Handler.fromWorker': ['methods'],
  'HttpAuth.apiKey': ['key', 'header', 'query', 'cookie'],
  'HttpAuth.oauth2ClientCredentials': ['tokenUrl', 'clientId', 'clientSecret', 'scopes', 'clientAuthentication', 'parameters'],
  'job': ['url', 'urlHeader', 'status', 'done', 'failed', 'resourceId'],
  'paging': ['offset', 'page', 'first', 'cursor', 'next', 'after', 'limit'],
  'override': [
    'stable', 'replace', 'sensitive', 'writeOnly', 'readOnly', 'computed', 'ordered', 'compare', 'readAs', 'attribute', 'key', 'omit',
  ],
  'ssh': ['host', 'port', 'user', 'privateKey', 'password', 'knownHosts', 'trustOnFirstUse', 'bastion'],
  'StatefulProvider': ['alias', 'environment', 'binaries'],
  'StatefulMap': [...STATEFUL, 'real'],
  'StatefulString': [...STATEFUL, 'real'],
  'StatefulObject': [...STATEFUL, 'handler', 'sensitiveOutputs', 'triggers', 'triggerFiles', 'stableOutputs'],
  'ResourceType': [...TYPE, 'handler', 'schema', 'schemaFile'],
  'ResourceType.fromOpenApi': [...TYPE, ...REST_PROPS],
  'StatefulResource': [...META, 'resourceType', 'desired', 'writeOnly', 'writeOnlyVersion'],
  'StatefulData': ['resourceType', 'objectId', 'filter', 'dependsOn', 'provider'],
  'StatefulDataList': ['resourceType', 'filter', 'dependsOn', 'provider'],
  'StatefulFile': [...META, 'path', 'content', 'source', 'mode', 'adoptExisting', 'removeForeignFiles', 'ssh', 'timeoutSeconds'],
  'StatefulQuery': ['command', 'input', 'sensitive', 'dependsOn', 'provider'],
  'StatefulEphemeral': ['onOpen', 'onRenew', 'onClose', 'renewAfterSeconds', 'input', 'dependsOn', 'provider'],
  'StatefulAction': ['command', 'input', 'provider'],
};

/** Ignoring one of these props would change what runs, where it runs, or what is shown. */
const NEVER_IGNORED = [
  ...LIFECYCLE, 'interpreter', 'args', 'handler', 'real', 'replaceOn', 'sensitive', 'sensitiveOutputs', 'adoptExisting',
];

/** A construct may have a `bundle` of its own, such as a list of certificates. Ours is a directory. */
function isDirectory(value: unknown): boolean {
  return typeof value === 'string' && value !== '' && existsSync(`${value}/.`);
}

/** Throws for a key that looks like one of our props, but that `taker` (a construct or a factory method) would ignore. */
export function refuseIgnored(prop: Prop, props: object | undefined, taker: keyof typeof PROPS): void {
  const known = PROPS[taker];
  const given = new Map(definedEntries(props ?? {}));
  for (const [key, value] of given) {
    if (known.includes(key)) continue;
    const meant = meantName(key, known);
    if (meant && !given.has(meant)) prop.at(key).refuse(`is not a prop, and would be ignored. Write ${meant}, or leave it out.`);
    if (NEVER_IGNORED.includes(key) || (key === 'bundle' && isDirectory(value))) {
      const takers = Object.entries(PROPS).filter(([, names]) => names.includes(key)).map(([name]) => name);
      prop.at(key).refuse(`is not a prop of ${taker}, and would be ignored. Leave it out, or give it to one of ${takers.join(', ')}.`);
    }
    if ((value as Partial<Command> | null)?._bind) {
      const takers = known.filter((name) => COMMANDS.includes(name) || /^(on[A-Z]|command$|handler$)/.test(name));
      const fix = takers.length > 0 ? `Use one of ${takers.join(', ')}` : 'Leave it out';
      prop.at(key).refuse(`is not a prop, so its command would never run. ${fix}.`);
    }
  }
}
