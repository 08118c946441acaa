import { Kind } from './construct-file';
import { pascalCase } from './names';
import { block, key, literal, propertyComment, sourceFile } from './source-text';
import { ObjectShape, Shape } from '../../schema/shape';

type Side = 'desired' | 'outputs';

/** Types for a handler module. They have the schema's own names, which jsii would refuse. */
export function handlerFile({ name, shape }: Kind): string {
  const base = pascalCase(name);
  const types = `${base}Desired, ${base}Outputs`;
  const id = shape.properties.some((property) => property.name === 'id') ? [] : ['readonly id?: string | number | bigint;'];
  return sourceFile([
    'import type * as handler from "cdktf-stateful/handler";',
    `/** What a handler is asked for. */\n${block(`export interface ${base}Desired {`, fields(shape, 'desired'))}`,
    `/** What a handler reports. */\n${block(`export interface ${base}Outputs {`, [...id, ...fields(shape, 'outputs')])}`,
    `/** An object that \`list\` gives. */\nexport type ${base}Listed = ${base}Outputs & { readonly id: string | number | bigint };`,
    `/** The default export of a handler module. */
export interface ${base}Handler extends handler.HandlerModule<${types}> {
  /** Gives the real value, or \`null\` if the object is gone. */
  read?(context: handler.ObjectContext<${types}>): ${base}Outputs | null | Promise<${base}Outputs | null>;
  /** Gives the canonical form of a desired or a real value. */
  normalize?(context: handler.NormalizeContext<${base}Desired>): ${base}Outputs | Promise<${base}Outputs>;
  /** Gives all objects, as read would. It may leave out those that \`filter\` does not match. */
  list?(context: handler.ListContext<${base}Desired>): readonly ${base}Listed[] | Promise<readonly ${base}Listed[]>;
}`,
  ]);
}

function fields(shape: ObjectShape, side: Side): string[] {
  return shape.properties.filter(({ readOnly }) => side === 'outputs' || !readOnly).map((property) => {
    const { name, required, writeOnly, shape: child } = property;
    // Terraform cannot tell null from absent, and a write-only value may not be in state.
    const isCertain = side === 'desired' && !writeOnly && !child.nullable && (required || child.keywords.default !== undefined);
    return `${propertyComment(property, name)}readonly ${key(name)}${isCertain ? '' : '?'}: ${typeOf(child, side)};`;
  });
}

function typeOf(shape: Shape, side: Side): string {
  return presentTypeOf(shape, side) + (shape.nullable ? ' | null' : '');
}

function presentTypeOf(shape: Shape, side: Side): string {
  const { enum: values, format } = shape.keywords;
  switch (shape.kind) {
    case 'string': {
      // The real object may hold a value that the schema forbids.
      const choices = side === 'desired' && Array.isArray(values) ? values.filter((value) => typeof value === 'string') : [];
      return choices.map(literal).join(' | ') || 'string';
    }
    case 'number': return format === 'int64' || format === 'uint64' ? 'number | bigint' : 'number';
    case 'boolean': return 'boolean';
    case 'list': case 'set': return `readonly (${typeOf(shape.item, side)})[]`;
    case 'map': return `{ readonly [key: string]: ${typeOf(shape.item, side)} }`;
    case 'object': return block('{', fields(shape, side));
    default: return 'unknown';
  }
}
