import { IResolvable, Token } from 'cdktf';
import { Prop } from './prop';
import { computed, isToken } from './values';
import { EVERY, parsePath, Step } from '../../provider/core/paths';
import { IOutputs } from '../outputs';

/** Returns the places to look for a path, in order: each is a token and the steps to follow from it. */
export type Locate = (steps: readonly Step[]) => { readonly root: unknown; readonly steps: readonly Step[] }[];

/** Marks a reference to `sensitive_values` again, because the mark is lost on the way to another stack. */
export function stillSensitive(reference: string): IResolvable {
  return computed((embed) => `sensitive(${embed(reference)})`);
}

/** The `output…` methods of every construct that has them. */
export class Outputs implements IOutputs {
  public constructor(private readonly prop: Prop, private readonly locate: Locate) {}

  public output(path: string): IResolvable {
    return this.token(path, (value) => value);
  }

  public outputString(path: string): string {
    return Token.asString(this.token(path, (value) => `tostring(${value})`));
  }

  public outputNumber(path: string): number {
    return Token.asNumber(this.token(path, (value) => `tonumber(${value})`));
  }

  public outputBoolean(path: string): IResolvable {
    return this.token(path, (value) => `tobool(${value})`);
  }

  public outputList(path: string): string[] {
    return Token.asList(this.output(path));
  }

  private token(path: string, convert: (value: string) => string): IResolvable {
    const places = this.locate(this.parse(path));
    return computed((embed) => {
      const values = places.map(({ root, steps }) => select(embed(root), steps, embed));
      return convert(values.length > 1 ? `try(${values.join(', ')})` : values[0]);
    });
  }

  private parse(path: string): readonly Step[] {
    if (typeof path !== 'string' || isToken(path)) {
      this.prop.refuse('needs a literal output path. For a token, use Fn.lookup() on output().');
    }
    return parsePath(path) ?? this.prop.refuse(`cannot read the output path "${path}". Write it like a.b[0], a[*].b or a["b.c"].`);
  }
}

/** The expression for a part of a value. Terraform's own `[*]` would wrap a map in a list, and not give its values. */
function select(value: string, steps: readonly Step[], embed: (value: unknown) => string): string {
  if (steps.length === 0) return value;
  const [step, ...rest] = steps;
  if (step !== EVERY) return select(`${value}[${embed(step)}]`, rest, embed);
  const item = `each${rest.length}`;
  return `[for ${item} in ${value} : ${select(item, rest, embed)}]`;
}
