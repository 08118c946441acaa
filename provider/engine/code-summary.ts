import { basename } from 'node:path';
import { factsOf } from './handler-facts';
import { HandlerSpec, OptionsSpec } from '../settings/command';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';
import { fromPlain } from '../core/json-plain';
import { hashOf } from '../core/json-write';
import { COMMAND_OPTIONS, OPTION_NAMES } from '../settings/option-table';
import { selectPaths, valueAt } from '../core/paths';
import { CODE_ATTRIBUTES, Settings } from '../settings/settings';

/* Digests of the parts of a resource's settings that decide which real object its commands reach. */

/** The locating options: those that can lead a command to another object, such as `environment`. A time-out is not one of them. */
export const LOCATING_OPTIONS = OPTION_NAMES.filter((name) => COMMAND_OPTIONS[name].locatesObject);

/** The fields of a command that say what it runs. */
export const PROGRAM_FIELDS = ['shell', 'interpreter', 'exec', 'script', 'module', 'bundle', 'http', 'protocol', 'id_key'] as const;

type CodeAttribute = typeof CODE_ATTRIBUTES[number];

/** The locating options of a resource and of all its commands, and what each command in `programs` runs. Empty parts are left out. */
export function summaryOf(settings: Settings, programs: readonly CodeAttribute[]): JsonObject {
  const pick = (source: OptionsSpec | HandlerSpec, names: readonly string[]): [string, Json][] =>
    Object.entries(source).filter(([name, value]) => names.includes(name) && value !== undefined)
      .map(([name, value]) => [name, fromPlain(value)]);
  const filled = (entries: [string, Json][]): JsonObject =>
    dict(entries.filter(([, value]) => !(isJsonObject(value) || Array.isArray(value)) || Object.keys(value).length > 0));
  const commands = CODE_ATTRIBUTES.map((name): [string, Json] =>
    [name, filled(pick(settings[name] ?? {}, [...LOCATING_OPTIONS, 'args', ...programs.includes(name) ? PROGRAM_FIELDS : []]))]);
  return filled([...pick(settings, LOCATING_OPTIONS), ...commands]);
}

/** Equal for settings that have the same code and options. */
export function digestOfCode(settings: Settings): string {
  return hashOf(summaryOf(settings, CODE_ATTRIBUTES));
}

/** Each path in `replaceOn` that has a value, with that value. */
export function replaceOnValues({ replace_on: paths = [] }: Settings, desired: Json): [path: string, value: Json][] {
  return paths.flatMap((text) => selectPaths(desired, text))
    .map((path): [string, Json] => [JSON.stringify(path), valueAt(desired, path)]).filter(([, value]) => value !== null);
}

/** The host on which delete runs, unless that is this machine. */
export function hostOf(settings: Settings): string | undefined {
  const own = CODE_ATTRIBUTES.map((name) => settings[name]?.ssh).find(Boolean);
  return (settings.on_delete?.ssh ?? settings.ssh ?? own)?.host;
}

/** Equal for settings whose read looks for an object in the same place. */
export function digestOfLocation(settings: Settings): string {
  return hashOf([summaryOf(settings, []), ...[settings.on_read, settings.handler].map((spec) => (spec ? programOf(spec) : null))]);
}

/** The name of the script or module that a command runs, if it runs one. */
export function fileNameOf({ script, module }: HandlerSpec): string | undefined {
  const file = script ?? module;
  return file === undefined ? undefined : basename(file);
}

function programOf(spec: HandlerSpec): Json {
  return fileNameOf(spec) ?? fromPlain([spec.shell ?? null, spec.exec ?? null, factsOf({ handler: spec }).url ?? null]);
}
