import { Dice } from './dice';

/** The value of every object in the model. */
export type Values = Record<Key, string>;
export const KEYS = ['name', 'zone', 'size'] as const;
export type Key = typeof KEYS[number];

/** How the real system behaves. */
export interface Api {
  /** `name` and `none` find an object by its zone and name, so the same ID can be in two zones. `none` reports no ID. */
  readonly id: 'server' | 'name' | 'none';
  readonly replaceOn: readonly Key[];
  /** A server's IDs count from 1 in each place. With this, they do so in each zone. */
  readonly countsByZone?: boolean;
  /** A new object gets the lowest ID that is free. */
  readonly reusesIds?: boolean;
  /** Its IDs look like those that the provider makes up. */
  readonly hasUuids?: boolean;
  /** Create fails when the object exists. Otherwise it overwrites it. */
  readonly refusesDuplicates?: boolean;
  /** Each update gives the object a new ID. */
  readonly renumbers?: boolean;
  /** With no create, update also creates. */
  readonly lacks?: 'create' | 'update';
  /** How it stores a size. */
  readonly spell?: (size: string) => string;
  /** Its resources have `adoptExisting`. */
  readonly adopts?: boolean;
}

const NAMED = ['name', 'zone'] as const;

export const APIS = {
  'server IDs': { id: 'server', replaceOn: ['zone'] },
  'server IDs that change': { id: 'server', replaceOn: ['zone'], renumbers: true },
  'server IDs that are reused': { id: 'server', replaceOn: ['zone'], reusesIds: true },
  'server IDs that are UUIDs': { id: 'server', replaceOn: ['zone'], hasUuids: true },
  'server IDs in each zone, and no update': { id: 'server', replaceOn: [], countsByZone: true, lacks: 'update' },
  'server IDs, with rewritten sizes': { id: 'server', replaceOn: ['zone'], spell: (size) => `#${size.toUpperCase()}` },
  'names as IDs': { id: 'name', replaceOn: NAMED },
  'names that are unique': { id: 'name', replaceOn: NAMED, refusesDuplicates: true },
  'names that update can change': { id: 'name', replaceOn: ['zone'] },
  'names, and sizes that replace': { id: 'name', replaceOn: KEYS },
  'names, with rewritten sizes': { id: 'name', replaceOn: NAMED, spell: (size) => ` ${size}/\n` },
  'names as UUIDs, and adoption': { id: 'name', replaceOn: NAMED, hasUuids: true, refusesDuplicates: true, adopts: true },
  'no IDs': { id: 'none', replaceOn: NAMED },
  'no IDs, and no update': { id: 'none', replaceOn: [], lacks: 'update' },
  'no IDs, and no create': { id: 'none', replaceOn: NAMED, lacks: 'create' },
  'no IDs, and adoption': { id: 'none', replaceOn: NAMED, refusesDuplicates: true, adopts: true },
} satisfies Record<string, Api>;

type ApiName = keyof typeof APIS;

/** What differs between the stages, and so tells the handler which stage's objects to work on. */
export type PlaceIn =
  | 'a variable' | 'a variable that only prod has' | 'the text' | 'the SSH host' | 'the path of a script' | 'the path of the file'
  | 'the base URL' | 'the provider\'s environment' | 'a Terraform value' | 'the provider block' | 'the shell\'s environment';

const ALL = Object.keys(APIS) as ApiName[];
const OF_COMMANDS: PlaceIn[] = [
  'a variable', 'a variable that only prod has', 'the text', 'the SSH host', 'the path of a script', 'the provider\'s environment',
  'the shell\'s environment',
];

/** The kinds of resource, with what each can be used for. */
export const KINDS = {
  object: { apis: ALL, places: OF_COMMANDS },
  typed: { apis: ALL, places: [...OF_COMMANDS, 'a Terraform value'] },
  map: { apis: ['no IDs', 'no IDs, and no update', 'no IDs, and no create'], places: OF_COMMANDS },
  file: { apis: ['no IDs, and no create'], places: ['the SSH host', 'the path of the file'] },
  built: { apis: ALL, places: ['the provider block', 'the shell\'s environment'] },
  REST: {
    apis: [...ALL.filter((name) => name.startsWith('server IDs') && name !== 'server IDs that change'), 'names that are unique'],
    places: ['the base URL', 'a Terraform value'],
  },
} satisfies Record<string, { apis: ApiName[]; places: PlaceIn[] }>;

export type Kind = keyof typeof KINDS;

export const BACKENDS = ['local workspaces', 'remote workspaces', 'remote states on two ports'] as const;

/** What stays the same throughout a history. */
export interface Setup {
  readonly kind: Kind;
  readonly apiName: ApiName;
  readonly api: Api;
  readonly placeIn: PlaceIn;
  readonly backend: typeof BACKENDS[number];
  /** Plain HCL has no `construct` argument and no manifest. */
  readonly language: 'CDKTF' | 'HCL';
  /** Nothing fails in this history, and its user does nothing risky. So no command may fail. */
  readonly isOrdinary: boolean;
}

export function chooseSetup(kind: Kind, dice: Dice): Setup {
  const apiName = dice.pick<ApiName>(KINDS[kind].apis);
  const isHcl = kind === 'built' || (kind !== 'file' && dice.oneIn(3));
  const placeIn = dice.pick<PlaceIn>(KINDS[kind].places);
  return {
    kind,
    apiName,
    api: APIS[apiName],
    placeIn,
    // The stages are hardest to tell apart when nothing but the shell differs.
    backend: placeIn === 'the shell\'s environment' && !dice.oneIn(4) ? 'remote states on two ports' : dice.pick(BACKENDS),
    language: isHcl ? 'HCL' : 'CDKTF',
    isOrdinary: dice.oneIn(5),
  };
}

/** Whether the resources have a type of their own, whose definition holds the code. */
export function hasOwnType({ kind }: Setup): boolean {
  return kind === 'typed' || kind === 'REST' || kind === 'built';
}

/** Whether state can hold what says where an object is. If it cannot, a run with another stage's configuration must be refused. */
export function storesPlace(setup: Setup): boolean {
  const { placeIn } = setup;
  if (placeIn === 'the path of a script') return !hasOwnType(setup);
  return placeIn !== 'the provider\'s environment' && placeIn !== 'a Terraform value';
}

/** Each key has two values, so that edits often undo each other, or meet drift. */
export function flipped(values: Values, key: Key): string {
  if (key === 'name') return values.name.replace(/\d$/, (digit) => (digit === '1' ? '2' : '1'));
  if (key === 'zone') return values.zone === 'eu' ? 'us' : 'eu';
  return /small/i.test(values.size) ? 'large' : 'small';
}

/** Another size, which looks like a server's rewrite of this one. */
export function lookalike(size: string, dice: Dice): string {
  const plain = plainSize(size);
  return size === plain ? dice.pick([plain.toUpperCase(), `#${plain}`]) : plain;
}

export function plainSize(size: string): string {
  return size.toLowerCase().replace(/[#/\s]/g, '');
}

/** The keys that can change outside Terraform: they are no part of the object's address, and an update can repair them. */
export function driftingKeys({ id, lacks }: Api): readonly Key[] {
  if (lacks === 'update') return [];
  return id === 'server' ? ['zone', 'size'] : ['size'];
}

/** The keys whose edit needs a new object. */
export function replacingKeys({ replaceOn, lacks }: Api): readonly Key[] {
  return lacks === 'update' ? KEYS : replaceOn;
}
