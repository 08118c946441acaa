import { Member, membersOf, Namespace, pascalCase } from './names';
import { block, comment, literal, propertyComment } from './source-text';
import { Shape } from '../../schema/shape';

const TOKEN = 'cdktf.IResolvable';

/** How generated code finds the schema's names: for each member, or for each item of a collection. */
interface Renaming {
  readonly members?: readonly (readonly [member: string, name: string, inner?: Renaming])[];
  readonly each?: Renaming;
}

/** The declaration of `rename`, which follows a `Renaming`. What it does not know passes through, for the library to judge. */
export const RENAME = `interface Renaming {
  readonly members?: [string, string, Renaming?][];
  readonly each?: Renaming;
}

/** Gives a value the schema's property names. Tokens have them already. */
function rename(value: any, { members = [], each }: Renaming = {}): any {
  if (typeof value !== "object" || value === null || cdktf.Tokenization.isResolvable(value)) return value;
  if (globalThis.Array.isArray(value)) return each ? value.map((item) => rename(item, each)) : value;
  if (!each && members.length === 0) return value;
  return Object.fromEntries(Object.keys(value).filter((key) => value[key] !== undefined).map((key) => {
    const [, name, inner] = members.find(([member]) => member === key) ?? [key, key, each];
    return [name, rename(value[key], inner)];
  }));
}`;

/** The output path of a property of the object at `path`. */
export function accessorPath(path: string, name: string): string {
  return `${path}["${name.replace(/["\\]/g, '\\$&')}"]`;
}

interface Input {
  readonly type: string;
  readonly renaming?: Renaming;
}

/** Collects the structs and output classes for the objects within one schema. */
export class Structs {
  public readonly declarations: string[] = [];

  public constructor(private readonly types: Namespace) {}

  /** The fields of a struct, for the members that can be set. */
  public fields(members: readonly Member[], owner: string): { lines: string[]; renaming: Renaming } {
    const fields = members.filter(({ property }) => !property.readOnly)
      .map((it) => ({ ...it, ...this.input(it.property.shape, `${owner}_${it.member}`) }));
    return {
      lines: fields.map(({ member, property, type }) =>
        `${propertyComment(property, member)}readonly ${member}${property.required && !property.shape.nullable ? '' : '?'}: ${type};`),
      renaming: {
        members: fields.map(({ member, property: { name }, renaming }) => (renaming ? [member, name, renaming] : [member, name])),
      },
    };
  }

  /** Accessors for the attributes of the object at `path`. `source` is an expression that has the `output…` methods. */
  public getters(members: readonly Member[], owner: string, source: string, path = ''): string[] {
    return members.map(({ member, property }) => {
      const at = accessorPath(path, property.name);
      const [type, value] = this.output(property.shape, `${owner}_${member}`, source, at);
      return `\n${propertyComment(property, member)}${block(`public get ${member}(): ${type} {`, [`return ${value};`])}`;
    });
  }

  /** Strings and numbers can hold tokens themselves; all else needs a union. */
  private input(shape: Shape, path: string): Input {
    if (shape.kind === 'string' || shape.kind === 'number') return { type: shape.kind };
    if (shape.kind === 'boolean') return { type: `boolean | ${TOKEN}` };
    if (shape.kind === 'object') {
      const name = this.types.takeNumbered(pascalCase(`${path}_input`));
      const { lines, renaming } = this.fields(membersOf(shape.properties, [name]), path);
      this.declarations.push(comment([shape.keywords.description]) + block(`export interface ${name} {`, lines));
      return { type: `${name} | ${TOKEN}`, renaming };
    }
    if (!('item' in shape)) return { type: 'any' };
    const { type, renaming } = this.input(shape.item, path);
    const collection = shape.kind === 'map' ? `{ [key: string]: ${type} }` : `(${type})[]`.replace(/^\((\w+)\)/, '$1');
    return { type: `${collection} | ${TOKEN}`, renaming: renaming && { each: renaming } };
  }

  private output(shape: Shape, owner: string, source: string, path: string): [type: string, value: string] {
    const call = (method: string, on = source): string => `${on}.${method}(${literal(path)})`;
    if (shape.kind === 'string') return ['string', call('outputString')];
    if (shape.kind === 'number') return ['number', call('outputNumber')];
    if (shape.kind === 'boolean') return [TOKEN, call('outputBoolean')];
    if ((shape.kind === 'list' || shape.kind === 'set') && shape.item.kind === 'string') return ['string[]', call('outputList')];
    if (shape.kind !== 'object') return [TOKEN, call('output')];

    const name = this.types.takeNumbered(pascalCase(`${owner}_outputs`));
    this.declarations.push(comment([shape.keywords.description]) + block(`export class ${name} {`, [
      'public constructor(private readonly _source: stateful.IOutputs) {}',
      '\n/** The whole object, with the schema\'s property names. */',
      block(`public get asToken(): ${TOKEN} {`, [`return ${call('output', 'this._source')};`]),
      ...this.getters(membersOf(shape.properties, [name]), owner, 'this._source', path),
    ]));
    return [name, `new ${name}(${source})`];
  }
}
