import { ObjectShape, propertiesWithin, Property, Shape } from './shape';
import { DiagnosticError } from '../core/diagnostic';
import { EVERY, formatPath } from '../core/paths';
import { JsonSchema } from '../settings/types';

/* A property with `x-block` is written as nested blocks. Terraform cannot tell a list of no blocks from a list that is not set. */

/** The body of each block, if the value is written as blocks. */
export function blockBodyOf(shape: Shape): ObjectShape | undefined {
  const body = shape.kind === 'list' || shape.kind === 'set' ? shape.item : shape;
  return shape.keywords['x-block'] === true && body.kind === 'object' ? body : undefined;
}

export function isBlockList(shape: Shape): boolean {
  return 'item' in shape && blockBodyOf(shape) !== undefined;
}

/** Whether the handler gets an empty list when there are no blocks. Otherwise the property counts as not set. */
export function keepsEmptyList({ required, shape }: Property): boolean {
  return (required && !shape.nullable) || Array.isArray(shape.keywords.default);
}

/** Refuses each `x-block` that Terraform has no block for. */
export function checkBlocks(root: ObjectShape): void {
  const bodies = new Set<Shape | undefined>([root]);
  for (const property of propertiesWithin(root)) {
    const fault = faultOf(property, bodies.has(property.parent));
    if (fault) throw cannotBeBlock(formatPath(property.steps.filter((step) => step !== EVERY)), fault);
    bodies.add(blockBodyOf(property.shape));
  }
}

/** For the schemas within a dynamic value. `property` is the nearest one that holds these keywords. */
export function refuseBlock(keywords: JsonSchema, property = ''): void {
  if (keywords['x-block'] !== true) return;
  throw cannotBeBlock(property, 'It is a dynamic value or a part of one, such as a choice, a recursive schema or a free-form object. '
    + 'Give it fixed properties, or remove x-block.');
}

function faultOf({ shape, readOnly }: Property, isInBody: boolean): string | undefined {
  const { 'x-block': isMarked, default: fallback = null } = shape.keywords;
  if (isMarked !== true) {
    return 'item' in shape && shape.item.keywords['x-block'] === true ? 'Its items have x-block. Put it on the list itself.' : undefined;
  }
  if (!blockBodyOf(shape)) return 'Only an object with properties, or a list or set of them, can be. Remove x-block.';
  if (!isInBody) return 'It is inside an attribute, which cannot hold blocks. Add x-block to the properties around it, or remove it here.';
  if (readOnly) return 'It is readOnly, and only a configuration has blocks. Remove x-block.';
  if (fallback === null || (Array.isArray(fallback) && fallback.length === 0)) return undefined;
  return 'It has a default, and Terraform has no default for a block. Remove it, and give defaults to the properties inside.';
}

function cannotBeBlock(name: string, fault: string): DiagnosticError {
  return new DiagnosticError(`The property "${name}" cannot be a block`, fault);
}
