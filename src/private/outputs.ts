import { IResolvable, Token } from 'cdktf';
import { Prop } from './prop';
import { computed, isToken } from './values';
import { IOutputs } from '../outputs';

export type Step = string | number;

/** Gives the tokens under which a path may be found, each with the steps that remain. The first that has it wins. */
export type Locate = (steps: readonly Step[]) => { readonly root: unknown; readonly steps: readonly Step[] }[];

const STEP = /(?:^|(?<=.)\.)([^.[\]]+)|\[(\d+)\]|\[("(?:[^"\\]|\\["\\])*")\]/y;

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
      const values = places.map(({ root, steps }) => embed(root) + steps.map((step) => `[${embed(step)}]`).join(''));
      return convert(values.length > 1 ? `try(${values.join(', ')})` : values[0]);
    });
  }

  private parse(path: string): Step[] {
    if (typeof path !== 'string' || isToken(path)) {
      this.prop.refuse('needs a literal output path. For a token, use Fn.lookup() on output().');
    }
    const steps: Step[] = [];
    for (STEP.lastIndex = 0; STEP.lastIndex < path.length;) {
      const match = STEP.exec(path) ?? this.prop.refuse(`cannot read the output path "${path}". Write it like a.b[0] or a["b.c"].`);
      steps.push(match[1] ?? (match[2] ? Number(match[2]) : match[3].slice(1, -1).replace(/\\(.)/g, '$1')));
    }
    return steps;
  }
}
