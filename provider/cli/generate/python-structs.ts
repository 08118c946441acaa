import { Member, Namespace, pascalCase } from './names';
import { pythonMembers } from './python-names';
import { bracketed, describeProperty, docstring, pythonLiteral, suite } from './python-text';
import { accessorPath } from './structs';
import { Shape } from '../../schema/shape';

const TOKEN = 'cdktf.IResolvable';

/** What generated code uses to turn its structs into plain values. */
export const PYTHON_HELPERS = `class _Struct:
    _values: typing.Dict[str, typing.Any]


def _plain(value: typing.Any) -> typing.Any:
    """Gives a value the schema's property names. Dictionaries and tokens have them already."""
    if isinstance(value, _Struct):
        return {name: _plain(item) for name, item in value._values.items() if item is not None}
    if isinstance(value, collections.abc.Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    return value`;

/** The keyword arguments for the members that can be set. */
export interface Arguments {
  readonly parameters: string[];
  /** The lines that describe them in a docstring. */
  readonly described: string[];
  /** An expression that gives them as a dictionary, with the schema's names. */
  readonly values: string;
}

/** Collects the structs and output classes for the objects within one schema. */
export class PythonStructs {
  public readonly declarations: string[] = [];

  public constructor(private readonly types: Namespace) {}

  public argumentsFor(members: readonly Member[], owner: string): Arguments {
    const settable = members.filter(({ property }) => !property.readOnly);
    return {
      parameters: settable.map(({ member, property: { required, shape } }) => {
        const type = this.input(shape, `${owner}_${member}`);
        return required && !shape.nullable ? `${member}: ${type}` : `${member}: typing.Optional[${type}] = None`;
      }),
      described: settable.map(({ member, property }) => `:param ${member}: ${describeProperty(property, member)}`)
        .filter((line) => !line.endsWith(': ')),
      values: bracketed('{', settable.map(({ member, property }) => `${pythonLiteral(property.name)}: ${member}`), '}'),
    };
  }

  public declareStruct(name: string, members: readonly Member[], owner: string, description?: unknown): void {
    const { parameters, described, values } = this.argumentsFor(members, owner);
    this.declarations.push(suite(`class ${name}(_Struct):`, [
      ...docstring([description]),
      suite(bracketed('def __init__(', ['self', ...parameters.length > 0 ? ['*'] : [], ...parameters], ') -> None:'), [
        ...docstring([described.join('\n')]),
        `self._values = ${values}`,
      ]),
    ]));
  }

  /** Accessors for the attributes of the object at `path`. `source` is an expression that has the `output…` methods. */
  public getters(members: readonly Member[], owner: string, source: string, path = ''): string[] {
    return members.map(({ member, property }) => {
      const [type, value] = this.output(property.shape, `${owner}_${member}`, source, accessorPath(path, property.name));
      return getter(member, type, describeProperty(property, member), value);
    });
  }

  /** Strings and numbers can hold tokens themselves; all else needs a union. */
  private input(shape: Shape, path: string): string {
    const orToken = (type: string): string => `typing.Union[${type}, ${TOKEN}]`;
    if (shape.kind === 'string') return 'builtins.str';
    if (shape.kind === 'number') return 'builtins.float';
    if (shape.kind === 'boolean') return orToken('builtins.bool');
    if (shape.kind === 'object') {
      const name = this.types.takeNumbered(pascalCase(`${path}_input`));
      this.declareStruct(name, pythonMembers(shape.properties), path, shape.keywords.description);
      return orToken(name);
    }
    if (!('item' in shape)) return 'typing.Any';
    const item = this.input(shape.item, path);
    return orToken(shape.kind === 'map' ? `typing.Mapping[builtins.str, ${item}]` : `typing.Sequence[${item}]`);
  }

  private output(shape: Shape, owner: string, source: string, path: string): [type: string, value: string] {
    const call = (method: string, on = source): string => `${on}.${method}(${pythonLiteral(path)})`;
    if (shape.kind === 'string') return ['builtins.str', call('output_string')];
    if (shape.kind === 'number') return ['builtins.float', call('output_number')];
    if (shape.kind === 'boolean') return [TOKEN, call('output_boolean')];
    const isStrings = (shape.kind === 'list' || shape.kind === 'set') && shape.item.kind === 'string';
    if (isStrings) return ['typing.List[builtins.str]', call('output_list')];
    if (shape.kind !== 'object') return [TOKEN, call('output')];

    const name = this.types.takeNumbered(pascalCase(`${owner}_outputs`));
    this.declarations.push(suite(`class ${name}:`, [
      ...docstring([shape.keywords.description]),
      suite('def __init__(self, source: stateful.StatefulResource) -> None:', ['self._source = source']),
      getter('as_token', TOKEN, 'The whole object, with the schema\'s property names.', call('output', 'self._source')),
      ...this.getters(pythonMembers(shape.properties), owner, 'self._source', path),
    ]));
    return [name, `${name}(${source})`];
  }
}

function getter(member: string, type: string, description: string, value: string): string {
  return `\n@builtins.property\n${suite(`def ${member}(self) -> ${type}:`, [...docstring([description]), `return ${value}`])}`;
}
