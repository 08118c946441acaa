import { readLocation } from '../../settings/construct-location';
import { dict, equalJson, isJsonObject, Json } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { valueAt } from '../../core/paths';
import { Settings } from '../../settings/settings';
import { ProviderSettings } from '../../handlers/command-resolver';
import { replaceOnValues, summaryOf } from '../code-summary';
import { hasOwnId, ObjectRecord } from '../record';
import { hasDelete } from '../stored-code';

/*
 * Two resource instances can stand for one real object: the old and the new name after a rename without a move, or an object and its
 * create-first replacement. Deleting one would then remove the object of the other. This file compares two instances.
 */

/** What the settings of an instance say about which object it stands for. */
export interface Identity {
  /** Instances of different kinds are never one object. Each type of a built provider is a kind. All other resources are of one kind. */
  readonly kind: string;
  /** Digests of the options that say where delete runs, of its code, and of all that it runs with apart from its input. */
  readonly options: string;
  readonly code: string;
  readonly deletion: string;
  /** A digest of the locating options of all its commands. */
  readonly location: string;
  /** A digest of the construct's instance and its options. An object shares it only with its own replacement. */
  readonly instance?: string;
  /** A digest of the construct's instance alone. */
  readonly address?: string;
  /** The `construct` argument, for messages. */
  readonly construct?: string;
  /** The host, the directory and each variable that the commands run with. */
  readonly where: Parts;
  readonly canRead: boolean;
  readonly canDelete: boolean;
  readonly replaceOn?: readonly string[];
  /** Its code finds an object by the ID alone, whatever its value. */
  readonly isKeyedById?: boolean;
  /** For a file, which is identified by where it is. Only files with the same `name` can be in the same place. */
  readonly file?: { readonly name: string; findPlace(): Promise<string> };
}

/** The digest of each top-level part of a value, by the digest of its key. */
type Parts = Readonly<Record<string, string>>;

/** An instance as other processes see it. It holds no values. */
export interface Likeness extends Pick<Identity, 'kind' | 'options' | 'code' | 'deletion' | 'instance' | 'address' | 'where' | 'canRead'> {
  readonly construct?: string;
  readonly file?: string;
  /** Of the values at the `replaceOn` paths, or else of the whole value. */
  readonly keys: string;
  /** Of each value at a `replaceOn` path. */
  readonly keyParts: readonly string[];
  readonly value: Parts;
  /** Only of an ID that the object has itself, and not of one that the provider chose. */
  readonly id?: string;
  /** Of its ID, wherever that came from. Nothing says so of an imported one, but two that the provider chose are never equal. */
  readonly anyId?: string;
  readonly reported?: string;
  /** What read gave. */
  readonly real?: Parts;
  /** What a read just before its create found, if one ran. */
  readonly before?: 'nothing' | 'object';
  /** For an instance that a plan deletes: how `STATEFUL_USE_CURRENT_CODE` names it. */
  readonly selector?: string;
}

/**
 * - `same`: they are one object, unless their commands keep a separate object for each generated ID.
 * - `unsure`: there is reason to think so, and nothing can settle it.
 * - `alike`: they look the same, as two files with one content do.
 */
export type Relation = 'same' | 'unsure' | 'alike' | 'different';

export function identityOf(settings: Settings, provider: ProviderSettings = {}, kind = ''): Identity {
  return ofConstruct(identityOfCode(settings, provider, kind), settings.construct);
}

/** The part that all instances with these settings share. */
export function identityOfCode(settings: Settings, provider: ProviderSettings, kind: string): Identity {
  const { handler, on_delete: remove = handler, on_read: read, replace_on: replaceOn } = settings;
  const variables = fromPlain(provider.environment ?? {});
  const { environment, secrets, working_directory, ssh } = settings;
  const options = digest(summaryOf({ environment, secrets, working_directory, ssh }, []));
  const code = digest(summaryOf({ on_delete: remove }, ['on_delete']));
  return {
    kind,
    options,
    code,
    deletion: digest([options, code, variables]),
    location: digest([summaryOf(settings, []), variables]),
    where: partsOf(fromPlain({ ...provider.environment, ...environment, '=': [ssh?.host ?? null, working_directory ?? null] })),
    canRead: Boolean(read ?? handler),
    canDelete: hasDelete(settings),
    replaceOn,
  };
}

export function ofConstruct(shared: Identity, construct: string | undefined): Identity {
  if (!construct) return shared;
  const address = digest(readLocation(construct).instance);
  return { ...shared, construct, address, instance: address + shared.location };
}

/** `object` is absent for one that has not been created yet. */
export function likenessOf(identity: Identity, value: Json, object?: ObjectRecord, real?: Json): Likeness {
  const { kind, options, code, deletion, instance, address, where, canRead, file, replaceOn } = identity;
  const keys = replaceOnValues({ replace_on: replaceOn }, value);
  // A typed resource does not store the outputs that repeat its value.
  const reported = Object.entries(object?.reported ?? {}).filter(([key, item]) => !equalJson(item, valueAt(value, [key])));
  return {
    kind,
    options,
    code,
    deletion,
    instance,
    address,
    construct: identity.construct,
    where,
    canRead,
    file: file && digest(file.name),
    keys: identity.isKeyedById ? '' : digest(keys.length > 0 ? keys : value),
    keyParts: keys.map(digest),
    value: partsOf(value),
    id: object && hasOwnId(object) ? digest(object.id) : undefined,
    anyId: object?.id ? digest(object.id) : undefined,
    reported: object && digest(dict(reported)),
    real: real === undefined || !canRead ? undefined : partsOf(real),
    before: object?.tookOver ? 'object' : undefined,
  };
}

/** Whether two instances could be one object, before either has been read. */
export function mayBeOne(one: Likeness, other: Likeness): boolean {
  if (one.kind !== other.kind) return false;
  if (one.file && other.file) return one.file === other.file;
  if (one.id && other.id && one.id !== other.id) return false;
  return (one.canRead && other.canRead) || (isOneResource(one, other) && (one.keys === other.keys || Boolean(one.id ?? other.id)));
}

/** Of two that may be one: whether that is so likely that a write and a delete must not overlap. Others are checked afterwards. */
export function mayCollide(one: Likeness, other: Likeness): boolean {
  if (!one.canRead || !other.canRead || (one.file && other.file)) return true;
  const sharesKey = one.keyParts.length === 0 || one.keyParts.some((part) => other.keyParts.includes(part));
  return one.options === other.options && (one.keys === other.keys || (one.code === other.code && sharesKey));
}

/** How an instance that is to be deleted relates to one that stays. `wasWritten` says that this run has created or updated the other. */
export function relationOf(old: Likeness, other: Likeness, wasWritten: boolean): Relation {
  if (!mayBeOne(old, other)) return 'different';
  const hasSameId = old.anyId !== undefined && old.anyId === other.anyId;
  const hasSameDelete = old.deletion === other.deletion && (hasSameId || old.reported === other.reported);
  const isOneInstance = old.instance !== undefined && old.instance === other.instance;
  if (!old.real || !other.real) {
    if (!isOneResource(old, other) || !(hasSameId || old.reported === other.reported)) return 'different';
    if (old.keys !== other.keys) return hasSameId ? 'alike' : 'different';
    return hasSameDelete || hasSameId ? 'same' : 'unsure';
  }
  if (!readAlike(old, other)) return 'different';
  if (hasSameDelete) return 'same';
  const tookNewValue = Object.keys(other.value).some((key) => old.value[key] !== other.value[key] && old.real?.[key] === other.value[key]);
  if (tookNewValue) return wasWritten ? 'same' : 'unsure';
  if (other.before === 'nothing') return 'alike';
  if (isOneInstance && (hasSameId || other.before === 'object')) return 'same';
  if (isOneInstance || (wasWritten && other.before === 'object')) return 'unsure';
  return (old.before === 'object' || other.before === 'object') && mayBeInOnePlace(old, other) ? 'unsure' : 'alike';
}

/** Of two that are alike: whether they have one ID, and nothing says that it names an object in each of two systems. */
export function shareAnId(old: Likeness, other: Likeness): boolean {
  return old.anyId !== undefined && old.anyId === other.anyId && other.before !== 'nothing' && mayBeInOnePlace(old, other);
}

/** One construct's options may have been edited. Two constructs that give one option different values mean different places. */
export function mayBeInOnePlace(one: Likeness, other: Likeness): boolean {
  if (one.address !== undefined && one.address === other.address) return true;
  return Object.entries(one.where).every(([key, value]) => (other.where[key] ?? value) === value);
}

/** Whether both reads give the same ID and the same value. Where they give none, the values that were asked for must not differ. */
export function readAlike(one: Likeness, other: Likeness): boolean {
  return [digest('id'), ...Object.keys(one.value), ...Object.keys(other.value)].every((key) => {
    if (one.real?.[key] !== other.real?.[key]) return false;
    return one.real?.[key] !== undefined || !(key in one.value && key in other.value) || one.value[key] === other.value[key];
  });
}

/** Whether both reads give exactly the same, outputs included. */
export function readEqually({ real: one }: Likeness, { real: other }: Likeness): boolean {
  return one !== undefined && equalJson(one, other);
}

/** Whether a key that the other instance was to change still reads as the old instance's value. */
export function keptOldValue(old: Likeness, other: Likeness): boolean {
  return Object.entries(old.value).some(([key, value]) => key in other.value && value !== other.value[key] && value === old.real?.[key]);
}

export function isOneResource(one: Likeness, other: Likeness): boolean {
  return one.deletion === other.deletion || (one.instance !== undefined && one.instance === other.instance);
}

/** How much two instances have in common, to find the likeliest of many. */
export function closeness(one: Likeness, other: Likeness): number {
  const shared = Object.keys(one.value).filter((key) => one.value[key] === other.value[key]).length;
  return (one.instance && one.instance === other.instance ? 1e6 : 0) + (one.deletion === other.deletion ? 1e3 : 0) + shared;
}

function partsOf(value: Json): Parts {
  const entries: [string, Json][] = isJsonObject(value) ? Object.entries(value) : [['', value]];
  return dict(entries.filter(([, item]) => item !== null).map(([key, item]) => [digest(key), digest(item)]));
}

function digest(value: Json): string {
  return hashOf(value).slice(0, 16);
}
