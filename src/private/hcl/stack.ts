import { TerraformDataSource, TerraformElement, TerraformProvider, TerraformResource, TerraformStack } from 'cdktf';
import { Syntax } from './syntax';
import { NestedBlocks, writeHcl } from './write';
import { Block, blocksAt, isBlock } from '../synthesized';

type Blocks = Record<string, Syntax>;

const handled = new WeakSet<TerraformStack>();

/**
 * Has a stack's HCL derived from its JSON. CDKTF's own renderer changes backslashes, line breaks, nulls and text that looks like a number,
 * and drops actions and the stack's overrides. Values reach our resources from any other block, so it writes none of the stack.
 */
export function deriveHclFromJson(stack: TerraformStack): void {
  if (handled.has(stack)) return;
  handled.add(stack);
  const isOverridden = stack.toHclTerraform !== TerraformStack.prototype.toHclTerraform;
  stack.toHclTerraform = (): Block => {
    // As in the JSON file, which has no `undefined` and no NaN.
    const json = JSON.parse(JSON.stringify(stack.toTerraform())) as Block;
    try {
      if (isOverridden) throw new Error('The stack overrides toHclTerraform(), which would damage values. Override toTerraform() instead.');
      const ignored = stack.node.findAll().filter(TerraformElement.isTerraformElement).find(overridesOnlyHcl);
      if (ignored) throw new Error(`${ignored.node.path} overrides toHclTerraform(), which is not used. Override toTerraform() instead.`);
      return { hcl: writeHcl(json, nestedBlocksIn(stack)), metadata: metadataOf(json) };
    } catch (error) {
      throw new Error(`${stack.node.path}: ${(error as Error).message}`, { cause: error });
    }
  };
  // Values also come from the stacks that this one refers to. Preparing a stack finds those, and happens before any stack is written.
  const prepare = stack.prepareStack.bind(stack);
  stack.prepareStack = (): void => {
    prepare();
    stack.dependencies.forEach(deriveHclFromJson);
  };
  stack.dependencies.forEach(deriveHclFromJson);
}

/** A class that has both methods says the same in JSON. */
function overridesOnlyHcl(element: object | null): boolean {
  if (element === null || Object.hasOwn(element, 'toTerraform')) return false;
  return Object.hasOwn(element, 'toHclTerraform') || overridesOnlyHcl(Object.getPrototypeOf(element) as object | null);
}

/** What the CLI reads in place of the JSON: the stack's settings, and the construct of each block. */
function metadataOf(json: Block): Block {
  const comments = (value: unknown, depth: number): unknown => (depth === 0
    ? { '//': blocksAt(value, '//')[0] }
    : value && Object.fromEntries(Object.entries(value).map(([name, item]) => [name, comments(item, depth - 1)])));
  const { terraform, resource, data, module } = json;
  return { '//': json['//'], terraform, resource: comments(resource, 2), data: comments(data, 2), module: comments(module, 1) };
}

function nestedBlocksIn(stack: TerraformStack): NestedBlocks {
  const byType = new Map<string, Blocks>();
  for (const element of stack.node.findAll().filter(TerraformElement.isTerraformElement)) {
    const { terraformResourceType: type, synthesizeHclAttributes } = element as unknown as Bindings;
    if (!synthesizeHclAttributes || type === undefined) continue;
    const key = `${kindOf(element)} ${type}`;
    byType.set(key, addBlocks(byType.get(key) ?? {}, synthesizeHclAttributes.call(element)));
  }
  return ([kind, type]) => byType.get(`${kind} ${type}`);
}

/** What the generated class of a provider, resource or data source has. */
interface Bindings {
  readonly terraformResourceType?: string;
  readonly synthesizeHclAttributes?: () => unknown;
}

function kindOf(element: TerraformElement): string {
  if (TerraformProvider.isTerraformProvider(element)) return 'provider';
  if (TerraformDataSource.isTerraformDataSource(element)) return 'data';
  return TerraformResource.isTerraformResource(element) ? 'resource' : 'ephemeral';
}

/** Bindings give each argument as `{ value, isBlock }`, and so on within the value. */
function addBlocks(known: Blocks, body: unknown): Blocks {
  for (const [name, attribute] of Object.entries(isBlock(body) ? body : {})) {
    if (!isBlock(attribute) || attribute.isBlock !== true) continue;
    known[name] = { blocks: [attribute.value].flat().reduce(addBlocks, { ...known[name]?.blocks }) };
  }
  return known;
}
