import { SshOptions } from 'cdktf-stateful';
import { list, object, text } from '../../../support/schemas';

/** The ways to declare an object with a construct. `script` is a `StatefulObject` with a universe script. */
export const CONSTRUCTS = ['map', 'string', 'commands', 'module', 'worker', 'script', 'typed', 'typed_module'] as const;

/** The ways to declare one in plain HCL. `defined` is a type from a definitions file. */
export const PLAIN = ['hcl_map', 'hcl_string', 'hcl_commands', 'hcl_module', 'defined', 'defined_module', 'universe'] as const;

export type Kind = typeof CONSTRUCTS[number] | typeof PLAIN[number];

export const EVENTS = ['create', 'read', 'update', 'delete'] as const;

export interface Program {
  readonly shell?: string;
  readonly exec?: string[];
  /** For the default script, when there is neither `shell` nor `exec`. */
  readonly args?: string[];
  readonly environment?: Record<string, string>;
}

export interface Traits {
  /** The construct's ID or the block's name. Default: the object's name. */
  readonly label?: string;
  readonly desired?: Record<string, unknown>;
  /** Create reports no ID, as with every map and string. */
  readonly anonymous?: boolean;
  readonly program?: (event: string) => Program;
  /** The file of a module or worker. */
  readonly file?: string;
  readonly without?: 'create' | 'read' | 'update' | 'delete';
  readonly environment?: Record<string, string>;
  /** Variable name → the variable in Terraform's environment. */
  readonly secrets?: Record<string, string>;
  readonly workingDirectory?: string;
  readonly ssh?: SshOptions;
  /** Makes a type one from `api.json`. */
  readonly baseUrl?: string;
  /** For a type, these properties get `x-replace`. */
  readonly replaceOn?: string[];
  readonly ignoreDrift?: string[];
  readonly ignoreChanges?: string[] | 'all';
  readonly createBeforeDestroy?: boolean;
  /** An address. A map's or string's read does not wait for it, and so still runs in the plan. */
  readonly after?: string;
  /** More props for a construct, or more settings for a block or a definition. */
  readonly more?: Record<string, unknown>;
}

/** One object of a test, with a name that says what it is for. */
export interface Member extends Traits {
  readonly kind: Kind;
  readonly name: string;
}

/** An object of each kind, named `KIND_PURPOSE`. */
export function members(purpose: string, kinds: readonly Kind[], traits: Traits = {}): Member[] {
  return kinds.map((kind) => ({ kind, name: `${kind}_${purpose}`, ...traits }));
}

export const isPlain = ({ kind }: Member) => (PLAIN as readonly string[]).includes(kind);
export const isTyped = ({ kind }: Member) => /^(typed|defined)/.test(kind);
export const isClassic = ({ kind }: Member) => kind === 'map' || kind === 'string';

export function typeOf(member: Member): string {
  if (member.kind === 'universe') return 'universe';
  return `stateful_${isTyped(member) ? member.name : /map|string/.exec(member.kind)?.[0] ?? 'object'}`;
}

export const addressOf = (member: Member) => `${typeOf(member)}.${member.label ?? member.name}`;

/** The resource that is applied only when the object's commands have finished. */
export const lastPartOf = (member: Member) => (isClassic(member) ? `null_resource.${member.label ?? member.name}` : addressOf(member));

export function valueOf({ kind, name, anonymous, desired }: Member): Record<string, unknown> {
  return { lookup: anonymous || /map|string/.test(kind) ? 'name' : 'id', name, ...desired };
}

export const eventsOf = ({ without }: Member) => EVENTS.filter((event) => event !== without);

export const moduleOf = ({ file, without }: Member) => file ?? (without ? `no-${without}.mjs` : 'module.mjs');

const output = { ...text, readOnly: true };
const PROPERTIES = {
  lookup: text,
  name: text,
  region: text,
  zone: text,
  size: text,
  disks: list(object({ zone: text, size: text })),
  labels: { type: 'object', additionalProperties: text },
  url: output,
  greeting: output,
  artifact: output,
};

export function schemaOf({ replaceOn = [] }: Member): object {
  return object({ ...PROPERTIES, ...Object.fromEntries(replaceOn.map((key) => [key, { ...PROPERTIES[key], 'x-replace': true }])) });
}
