import { relative, resolve, sep } from 'node:path';
import { DefinedType } from './definitions';
import { MISSING_TYPE_ADVICE } from './hcl-modules';
import { HandlerSpec } from '../../settings/command';
import { readLocation } from '../../settings/construct-location';
import { DiagnosticError } from '../../core/diagnostic';
import { CONNECTION_FIELDS } from '../../settings/rest/spec';
import { dict, equalJson, isJsonObject, Json, JsonObject, leafTexts, mapValues } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { oncePerObject } from '../../core/lazy';
import { ManifestEntry, TOKEN_PLACEHOLDER } from '../../settings/manifest';
import { OPTION_NAMES } from '../../settings/option-table';
import { readSettings } from '../../settings/read-settings';
import { codeFileOf, Settings } from '../../settings/settings';
import { fileNameOf, LOCATING_OPTIONS, PROGRAM_FIELDS, summaryOf } from '../../engine/code-summary';
import { lastSynthOnDisk } from '../../engine/last-synth';
import { factsOf } from '../../engine/handler-facts';
import { digestOfPlace } from '../../engine/place';
import { USE_CURRENT_CODE } from '../../engine/stored-code';
import { ProviderContext } from '../runner';
import { ProviderSettings } from '../../handlers/command-resolver';

/*
 * A type's script files are not copied into state. But the settings that locate an object must be, because the definition may since have
 * been written for another workspace. So each object stores the literal options of its type, and the text of its read and delete commands.
 * Files always come from the definition, and so do Terraform values, which may be sensitive or ephemeral. Those are part of the place.
 */

/** A released format, within `memo`. */
export interface StoredSettings {
  /** A part of `Settings`, with a placeholder for each Terraform value. It is left out when it is empty. */
  readonly settings?: JsonObject;
  /** A digest of the options, and of the text of create and update. */
  readonly creation: string;
  /** The options that do not locate an object, such as time-outs. Earlier releases stored none. */
  readonly options?: JsonObject;
}

const STORED_CODE = ['on_read', 'on_delete', 'handler'] as const;
const OTHER_OPTIONS = [...OPTION_NAMES.filter((name) => !LOCATING_OPTIONS.includes(name)), 'lock_name', 'wait_until_gone'];
const STORED_SETTINGS: readonly string[] = [...LOCATING_OPTIONS, ...STORED_CODE];

/** The settings of one type: those of its definition, and those that an object was last applied with. */
export class TypeSettings {
  private readonly merged = oncePerObject((configured: JsonObject): Settings => ({ ...this.type.settings, ...readSettings(configured) }));
  /** These two are by the provider's settings, which are new each time that it is configured. */
  private readonly toStore = oncePerObject<ProviderSettings, StoredSettings | undefined>(() => this.summarize());
  private readonly currentPlace = oncePerObject<ProviderSettings, string>(() => this.digestOfPlace(this.stored));

  public constructor(private readonly type: DefinedType, private readonly context: ProviderContext) {}

  /** The provider's `types` argument wins, since only it can hold Terraform values. It is the same object for all instances. */
  public current(): Settings {
    const { name, settings } = this.type;
    const configured = this.context.types?.[name];
    if (this.type.goneWithModule) {
      throw new DiagnosticError(`The type "${name}" came with ${this.type.goneWithModule}, and is no longer there`, MISSING_TYPE_ADVICE);
    }
    if (!this.areKnown) {
      throw new DiagnosticError(
        `The settings of the type "${name}" are not known`,
        this.type.isRemoved
          ? 'They held Terraform values, and the type has been removed. Put it back until an apply has deleted its last resource.'
          : 'They hold a value that is not known until apply, and the handler has to run now. Apply what it comes from first, '
            + 'with -target.',
      );
    }
    return isJsonObject(configured) ? this.merged(configured) : settings;
  }

  /** Whether all settings are known, so that `current` can return them. */
  public get areKnown(): boolean {
    const { name, settings } = this.type;
    const configured = this.context.types?.[name];
    // Synth leaves nothing else in the file when the settings hold tokens.
    return configured !== null && !(configured === undefined && settings.construct && Object.keys(settings).length === 1);
  }

  /** What an apply records. It is `undefined` while the provider's configuration overrides settings that are not known yet. */
  public get stored(): StoredSettings | undefined {
    return this.toStore(this.context.settings);
  }

  /** What an earlier release did not store never counts as different. */
  public differsFrom(stored: StoredSettings | undefined): boolean {
    const current = this.stored;
    if (!stored || !current) return false;
    const { creation, settings, options = current.options } = stored;
    return creation !== current.creation || !equalJson(settings, current.settings) || !equalJson(options, current.options);
  }

  /** The settings that an object was applied with, as far as read and delete need them. */
  public applied(stored: StoredSettings | undefined): Settings {
    const current = this.current();
    if (!stored || !this.differsFrom(stored)) return current;
    const own = this.filled(stored.settings ?? dict(), fromPlain(current)) as JsonObject;
    const hadCommands = [own.on_read, own.on_delete].some(hasText);
    const code = STORED_CODE.map((name) => [name, name === 'handler' && hadCommands ? null : restored(own[name], current[name])]);
    const settings = { ...without(fromPlain(current), LOCATING_OPTIONS), ...own, ...Object.fromEntries(code) } as JsonObject;
    return readSettings(stored.options ? withOptions(settings, stored.options) : settings);
  }

  /** The digest of the place of an object that has these settings in state; see `engine/place.ts`. */
  public placeOf(stored: StoredSettings | undefined): string {
    return this.differsFrom(stored) ? this.digestOfPlace(stored) : this.currentPlace(this.context.settings);
  }

  private digestOfPlace(stored: StoredSettings | undefined): string {
    const current = this.current();
    const { directory, modules, sources = {} } = this.type;
    const paths = STORED_CODE.flatMap((name) => codeFileOf(current[name]) ?? []).map(({ path, script = '' }) =>
      [sources[path] ?? (modules?.length ? path : relative('.', resolve(directory, path)).replaceAll(sep, '/')), script]);
    const requests = [...factsOf(current).routes];
    return digestOfPlace(current, this.context.settings, [terraformValues(stored?.settings, fromPlain(current)), paths, requests]);
  }

  private summarize(): StoredSettings | undefined {
    const { name, settings: defined } = this.type;
    const entry = this.entryOf(defined.construct);
    const configured = entry ? undefined : this.context.types?.[name];
    if (configured === null) return undefined;
    // Nothing tells a provider which parts of its configuration are literal, so none of them is kept.
    const overridden = Object.keys(isJsonObject(configured) ? readSettings(configured) : {});
    const own = Object.fromEntries(Object.entries(defined).filter(([key]) => !overridden.includes(key)));
    const given = entry?.settings ?? own;
    return { ...settingsToStore(given, overridden), ...!this.context.isBuilt && { options: optionsIn(fromPlain(given)) } };
  }

  private entryOf(construct: string | undefined): ManifestEntry | undefined {
    return construct === undefined ? undefined : (this.context.lastSynth ?? lastSynthOnDisk)(readLocation(construct).address);
  }

  /** Puts the definition's values in the place of placeholders. */
  private filled(stored: Json, current: Json | undefined): Json {
    if (stored === TOKEN_PLACEHOLDER) return current ?? null;
    if (isJsonObject(stored)) {
      const entries = Object.entries(mapValues(stored, (item, key) => this.filled(item, isJsonObject(current) ? current[key] : undefined)));
      if (stored.script === TOKEN_PLACEHOLDER && isJsonObject(current)) entries.push(['bundle', current.bundle ?? null]);
      const lost = entries.find(([key, item]) => item === null && ['host', 'base_url', 'token_url', 'shell'].includes(key));
      return lost ? this.refuseLost(lost[0]) : dict(entries.filter(([, item]) => item !== null));
    }
    if (!Array.isArray(stored) || !stored.includes(TOKEN_PLACEHOLDER)) return stored;
    if (!Array.isArray(current) || current.length !== stored.length) return this.refuseLost('list of arguments');
    return stored.map((item, index) => this.filled(item, current[index]));
  }

  private refuseLost(what: string): never {
    throw new DiagnosticError(
      `The type "${this.type.name}" cannot be run as it was last applied`,
      `Its ${what} held a Terraform value, which state does not keep, and the definition no longer has it in that place. `
      + `If the new definition is meant for the same objects, apply once with ${USE_CURRENT_CODE}=1.`,
    );
  }
}

/** The settings of one instance, whose own `construct` takes the place of the type's. */
export function withConstruct(settings: Settings, construct: string | undefined): Settings {
  return settings.construct && construct ? { ...settings, construct } : settings;
}

/** What `memo` keeps of these settings. `overridden` names those that the provider's configuration gives. */
export function settingsToStore(given: object, overridden: readonly string[] = []): StoredSettings {
  const literal = withoutFiles(given);
  const parts = [...Object.entries(summaryOf(literal, STORED_CODE)), ...overridden.map((key) => [key, TOKEN_PLACEHOLDER] as const)];
  const settings = dict(parts.filter(([key]) => STORED_SETTINGS.includes(key)));
  const creation = hashOf(summaryOf(literal, ['on_create', 'on_update', 'handler'])).slice(0, 16);
  return { ...Object.keys(settings).length > 0 && { settings }, creation };
}

/** The options that do not locate an object, at the top and in each stored command. A Terraform value keeps its placeholder. */
function optionsIn(settings: Json): JsonObject {
  const entries = Object.entries(settings as JsonObject).flatMap(([name, value]): [string, Json][] => {
    if (OTHER_OPTIONS.includes(name)) return value === null ? [] : [[name, value]];
    const own = isJsonObject(value) && STORED_CODE.some((code) => code === name) ? optionsIn(value) : {};
    return Object.keys(own).length > 0 ? [[name, own]] : [];
  });
  return dict(entries);
}

/** The reverse of `optionsIn`. */
function withOptions(settings: JsonObject, options: JsonObject): JsonObject {
  return mapValues({ ...options, ...settings }, (value, name) => {
    const stored = options[name] ?? null;
    if (OTHER_OPTIONS.includes(name)) return leafTexts(stored).includes(TOKEN_PLACEHOLDER) ? settings[name] ?? null : stored;
    if (!STORED_CODE.some((code) => code === name)) return value;
    return isJsonObject(settings[name]) ? withOptions(settings[name], isJsonObject(stored) ? stored : dict()) : null;
  });
}

/** The present values of the placeholders in stored settings, apart from those in `secrets`. */
function terraformValues(stored: Json | undefined, current: Json | undefined): Json[] {
  if (stored === TOKEN_PLACEHOLDER) return [current ?? null];
  if (!isJsonObject(stored) && !Array.isArray(stored)) return [];
  const keys = Object.keys(stored).filter((key) => key !== 'secrets' && key !== 'script').sort();
  return keys.flatMap((key) => terraformValues((stored as JsonObject)[key], (current as JsonObject | null | undefined)?.[key]));
}

/** Leaves out what always comes from the definition: scripts, modules, and the requests of a REST API. */
function withoutFiles(settings: object): Settings {
  const visit = (value: unknown, key: string): unknown => {
    if (typeof value !== 'object' || value === null || Array.isArray(value) || key === 'environment') return value;
    const entries = Object.entries(value).filter(([name]) => key !== 'http' || CONNECTION_FIELDS.includes(name));
    return Object.fromEntries(entries.flatMap(([name, item]) => {
      if (name === 'bundle' && typeof item === 'string' && ('script' in value || 'module' in value)) return [];
      if (typeof item !== 'string' || (name !== 'script' && name !== 'module')) return [[name, visit(item, name)]];
      // The command of a secret is restored whole, so it keeps a place for its script.
      return key === 'command' ? [[name, TOKEN_PLACEHOLDER]] : [];
    }));
  };
  return visit(settings, '') as Settings;
}

/** A command as it was applied: with its stored text, or else with the definition's file. It is null if it has neither. */
function restored(stored: Json | undefined, current: HandlerSpec | undefined): Json {
  const own = isJsonObject(stored) ? stored : dict<Json>();
  const now = without(fromPlain(current ?? {}), [...LOCATING_OPTIONS, 'args']);
  if (!hasText(own)) return current && fileNameOf(current) ? { ...now, ...current.script ? own : without(own, ['args']) } : null;
  if (!isJsonObject(own.http)) return { ...without(now, PROGRAM_FIELDS), ...own };
  return isJsonObject(now.http) ? { ...now, ...own, http: { ...without(now.http, CONNECTION_FIELDS), ...own.http } } : null;
}

function hasText(spec: Json | undefined): boolean {
  return isJsonObject(spec) && ['shell', 'exec', 'http'].some((name) => name in spec);
}

function without(value: Json, names: readonly string[]): JsonObject {
  return dict(Object.entries(isJsonObject(value) ? value : {}).filter(([name]) => !names.includes(name)));
}
