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
  /** Create fails when the object exists. Otherwise it overwrites it. */
  readonly refusesDuplicates?: boolean;
  /** Each update gives the object a new ID. */
  readonly renumbers?: boolean;
  /** How read spells the values of these keys. */
  readonly spells?: Partial<Record<Key, (value: string) => string>>;
  /** Its resources have `adoptExisting`. */
  readonly adopts?: boolean;
}

export const APIS = {
  'server IDs': { id: 'server', replaceOn: ['zone'] },
  'server IDs that change': { id: 'server', replaceOn: ['zone'], renumbers: true },
  'names as IDs': { id: 'name', replaceOn: ['name', 'zone'] },
  'names that are unique': { id: 'name', replaceOn: ['name', 'zone'], refusesDuplicates: true },
  'names that update can change': { id: 'name', replaceOn: ['zone'] },
  'no IDs': { id: 'none', replaceOn: ['name', 'zone'] },
  'a server that rewrites sizes': { id: 'server', replaceOn: ['zone'], spells: { size: (size) => `#${size.toUpperCase()}` } },
  'names, with rewritten sizes': { id: 'name', replaceOn: ['name', 'zone'], spells: { size: (size) => ` ${size}/\n` } },
  'no IDs, and adoption': { id: 'none', replaceOn: ['name', 'zone'], refusesDuplicates: true, adopts: true },
} satisfies Record<string, Api>;

export type TypeName = 'object' | 'typed';

/** What stays the same throughout a history. */
export interface Setup {
  readonly type: TypeName;
  readonly apiName: string;
  readonly api: Api;
  /** What tells the commands which workspace's objects to work on. */
  readonly placeIn: 'environment' | 'text' | 'ssh';
  /** Plain HCL has no `construct` argument and no manifest. */
  readonly language: 'CDKTF' | 'HCL';
  readonly terraform: 'older Terraform' | 'newer Terraform';
}

export function chooseSetup(type: TypeName, dice: Dice): Setup {
  const [apiName, api] = dice.pick(Object.entries<Api>(APIS));
  const placeIn = dice.pick(['environment', 'text', 'ssh'] as const);
  const terraform = dice.pick(['older Terraform', 'newer Terraform'] as const);
  return { type, apiName, api, placeIn, terraform, language: dice.oneIn(4) ? 'HCL' : 'CDKTF' };
}

/** Each key has two values, so that edits often undo each other, or meet drift. */
export function flipped(values: Values, key: Key): string {
  if (key === 'name') return values.name.replace(/\d$/, (digit) => (digit === '1' ? '2' : '1'));
  return { eu: 'us', us: 'eu', small: 'large', large: 'small' }[values[key]] as string;
}

/** The keys that can change outside Terraform, because they are no part of the object's address. */
export function driftingKeys({ id }: Api): readonly Key[] {
  return id === 'server' ? ['zone', 'size'] : ['size'];
}
