import { TerraformResource, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Prop } from '../prop';
import { addressOf } from '../settings';
import { blocksAt } from '../synthesized';

export interface Move {
  readonly from: string;
  readonly to: string;
}

/** What a resource's `toTerraform` gives. */
export interface Fragment {
  readonly resource?: unknown;
  readonly moved?: Move[];
}

export const LOGICAL_ID = /^[A-Za-z_][\w-]*$/;

/** Where each scope used to be, as construct IDs below its stack. */
const oldPaths = new WeakMap<Construct, readonly string[]>();
const checked = new WeakSet<TerraformStack>();

export function setOldPath(scope: Construct, path: readonly string[]): void {
  const known = oldPaths.get(scope)?.join('/');
  if (known !== undefined && known !== path.join('/')) {
    new Prop(scope).refuse(`StatefulMoves.fromPath would move both "${known || '.'}" and "${path.join('/') || '.'}" here, which is two `
      + 'constructs to one address. Keep only the path that state has now.');
  }
  oldPaths.set(scope, path);
  const stack = TerraformStack.of(scope);
  if (!checked.has(stack)) stack.node.addValidation({ validate: () => conflictsIn(stack) });
  checked.add(stack);
}

/** The construct's own scopes, from the first below its stack down to itself. */
function scopesOf(construct: Construct): Construct[] {
  const { scopes } = construct.node;
  return scopes.slice(scopes.indexOf(TerraformStack.of(construct)) + 1);
}

export function pathInStack(construct: Construct): string[] {
  return scopesOf(construct).map(({ node }) => node.id);
}

/** The addresses that state may have the resource at, by `StatefulMoves`. Those from the nearest scope come first. */
export function oldAddresses(resource: TerraformResource): string[] {
  const moved = [resource.cdktfStack, ...scopesOf(resource)].filter((scope) => oldPaths.has(scope)).reverse();
  if (moved.length === 0) return [];
  // Nothing says which of several nested moves state has seen, so each combination counts.
  const paths = [pathInStack(resource)];
  for (const scope of moved) {
    const now = pathInStack(scope);
    const inside = paths.filter((path) => now.every((id, index) => path[index] === id));
    paths.push(...inside.map((path) => [...oldPaths.get(scope) ?? [], ...path.slice(now.length)]));
  }
  const prop = new Prop(resource, 'StatefulMoves.fromPath');
  const [present, ...earlier] = paths.map((path) => prop.attempt(() => logicalIdAt(resource, path)));
  if (present !== resource.cdktfStack.getLogicalId(resource)) {
    prop.refuse('cannot tell the old address, because the stack\'s logical IDs depend on more than paths. Use moveFromId.');
  }
  const invalid = earlier.find((id) => !LOGICAL_ID.test(id));
  if (invalid !== undefined) prop.refuse(`gives the old name "${invalid}", which no resource can have had. Correct the path.`);
  return [...new Set(earlier)].filter((id) => id !== resource.friendlyUniqueId).map((id) => `${resource.terraformResourceType}.${id}`);
}

/** Asks the stack, which may have its own scheme, to name a stand-in at that path. The stand-in is in a tree of its own. */
function logicalIdAt({ cdktfStack: stack, terraformResourceType }: TerraformResource, path: readonly string[]): string {
  const below = (scope: Construct, id: string): Construct => new Construct(scope, id);
  const above = stack.node.scopes.slice(0, -1).map(({ node }) => node.id).reduce(below, undefined as unknown as Construct);
  const parent = path.slice(0, -1).reduce(below, new TerraformStack(above, stack.node.id));
  return stack.getLogicalId(new TerraformResource(parent, path[path.length - 1] ?? 'Default', { terraformResourceType }));
}

/** Adds the moves that `StatefulMoves` asks for. They form a chain, because Terraform allows only one move to an address. */
export function withPathMoves(resource: TerraformResource, fragment: Fragment): Fragment {
  const chain = [addressOf(resource), ...oldAddresses(resource)];
  const moves = chain.slice(1).map((from, index) => ({ from, to: chain[index] }));
  return moves.length > 0 ? { ...fragment, moved: [...fragment.moved ?? [], ...moves] } : fragment;
}

function conflictsIn(stack: TerraformStack): string[] {
  const fragments = stack.node.findAll().filter(TerraformResource.isTerraformResource).filter(({ cdktfStack }) => cdktfStack === stack)
    .map((resource) => ({ resource, fragment: resource.toTerraform() as Fragment }));
  const inUse = new Map(fragments.filter(({ fragment }) => fragment.resource).map(({ resource }) => [addressOf(resource), resource]));
  const moves = [
    ...fragments.flatMap(({ fragment }) => fragment.moved ?? []),
    ...blocksAt(stack['rawOverrides'], 'moved', '*') as unknown as Move[],
  ];
  const [sources, targets] = [new Map<string, string>(), new Map<string, string>()];
  return moves.flatMap(({ from, to }) => {
    const [user, otherTarget = to, otherSource = from] = [inUse.get(from), targets.get(from), sources.get(to)];
    targets.set(from, to);
    sources.set(to, from);
    // A resource that gains count or for_each moves to one of its own instances.
    if (user && !to.startsWith(`${from}[`)) {
      return `${from} would be moved to ${to}, but ${user.node.path} still has that address. Correct the path given to `
        + 'StatefulMoves.fromPath, or call it only on the constructs that have moved.';
    }
    if (otherTarget !== to) return `${from} would be moved to both ${otherTarget} and ${to}. Give each construct its own old path.`;
    return otherSource === from ? [] : `Both ${otherSource} and ${from} would be moved to ${to}. Keep only one of the two moves.`;
  });
}
