import { OpenApiSelection } from '../settings/rest/spec';
import { JsonSchema } from '../settings/types';

/** All that can be managed through one OpenAPI spec. */
export interface Discovery {
  /** The base URL and the credentials, as a definition's `openapi` takes them. */
  readonly connection: JsonSchema;
  /** What the user must still do about the connection, in whole sentences. */
  readonly advice: readonly string[];
  readonly types: readonly DiscoveredType[];
  /** How many of the spec's paths hold something that can be added, changed or deleted. Each is either managed by a type or left out. */
  readonly manageablePaths: number;
  readonly leftOut: readonly { readonly path: string; readonly reason: string }[];
}

export interface DiscoveredType {
  /** Valid, and unique within the spec. */
  readonly name: string;
  readonly selection: OpenApiSelection;
  /** The manageable paths that it writes to or deletes from. */
  readonly manages: readonly string[];
  /** Without a delete, destroy would leave the object behind, so such a type is offered only as a comment. */
  readonly canDelete: boolean;
  /** What it cannot do, in whole sentences. */
  readonly limits: readonly string[];
  /** An ID that is a guess, the inputs that cannot show drift, and the secrets, in whole sentences. */
  readonly notes: readonly string[];
}

const NO_READ_NOTE = [
  'THE TYPES BELOW HAVE NO READ. No plan would show that such an object was changed or deleted outside Terraform.',
  'Remove the comment marks from a type if you accept that, or in a provider of your own give it a read function.',
];

const NO_DELETE_NOTE = [
  'THE TYPES BELOW HAVE NO DELETE. Destroy would only remove such a resource from state, and leave the object as it is.',
  'Remove the comment marks from a type if you accept that.',
];

/** The other types are offered only as comments. */
export function isEnabled({ canDelete, selection }: DiscoveredType): boolean {
  return canDelete && selection.read_operation !== 'none';
}

/** The types that are not enabled, in groups. Each has the comment above it, and the start of its sentence in a summary. */
export function disabledIn(types: readonly DiscoveredType[]): { types: DiscoveredType[]; note: string[]; summary: string }[] {
  const unread = types.filter((type) => type.canDelete && !isEnabled(type));
  const undeletable = types.filter(({ canDelete }) => !canDelete)
    .map((type) => ({ ...type, selection: { ...type.selection, delete_operation: 'none' } }));
  return [
    { types: unread, note: NO_READ_NOTE, summary: `Types that have no read: ${unread.length}. A plan would not see their objects go` },
    {
      types: undeletable,
      note: NO_DELETE_NOTE,
      summary: `Types that have no delete: ${undeletable.length}. Destroy would leave their objects behind`,
    },
  ].filter((group) => group.types.length > 0);
}

/** The step after discovery, as only a server shows whether a type works. */
export function checkCommand(entry: string): string {
  return `cdktf-stateful check ${entry} --all --base-url URL --fix`;
}

/** What to tell the author about each type. One that is commented out has its notes only beside it. */
export function reportOn(types: readonly DiscoveredType[]): string[] {
  return types.flatMap((type) => [...type.limits, ...isEnabled(type) ? type.notes : []].map((line) => `Type ${type.name}: ${line}`));
}
