import { OpenType } from './project';
import { EVERY, formatPath, Step, valueAt } from '../../../core/paths';
import { orElse } from '../../../core/or-else';
import { wordsOf } from '../../../core/spelling';
import { membersOf } from '../../../rest/spec/merge';
import { flatten } from '../../../schema/flatten';
import { InnerProperty, propertiesWithin } from '../../../schema/shape';
import { parametersIn } from '../../../settings/rest/spec';
import { JsonSchema } from '../../../settings/types';

const NAMES = ['name', 'username', 'login', 'slug', 'title'];

/** An invented value for one of these could keep the object from being changed or deleted, or could reach another object. */
const RISKY = new RegExp('^(finalizers?|protect.*|lock(ed)?|immutable|readonly|only|delet.*|destroy|purge|retain|retention|archived?|'
  + 'default|primary|force|owner|parent|(uu?)?ids?|version|revision|etag|cas)$');

/** A property that can be set, at any depth. */
export interface Input extends InnerProperty {
  readonly path: string;
  /** The path of the property that holds it, or the empty text. */
  readonly holder: string;
}

/** What a type's inputs are for. */
export class Inputs {
  public readonly all: readonly Input[];
  /** The input that is the object's ID. */
  public readonly id?: Input;
  /** The inputs that get the unique name. */
  public readonly naming: readonly Input[];

  public constructor(public readonly type: OpenType) {
    const { id_property: name = 'id', id_alias: alias, id_holder: holder } = type.http;
    this.all = propertiesWithin(type.shape, ({ readOnly }) => !readOnly).filter(({ readOnly }) => !readOnly).map((property) => {
      const outer = property.steps.slice(0, -1);
      while (outer.at(-1) === EVERY) outer.pop();
      return { ...property, path: formatPath(property.steps), holder: formatPath(outer) };
    });
    this.id = this.at(holder === undefined ? name === 'id' ? alias ?? name : name : formatPath([holder, name]));
    // An optional `id` is the server's to choose.
    const id = this.id && (this.id.required || name !== 'id') ? [this.id] : [];
    const named = NAMES.flatMap((each) => this.at(each) ?? []).filter((input) => input.shape.kind === 'string' && this.isCreated(input));
    this.naming = id.length > 0 ? id : named.slice(0, 1);
  }

  public at(path: string): Input | undefined {
    return this.all.find((input) => input.path === path);
  }

  /** Whether the input only says where the object is. */
  public isAddress(input: Input): boolean {
    const { create, parents = [], parameter_properties: parameters = [] } = this.type.http;
    return input === this.id || [...parents, ...parameters, ...parametersIn(create.path)].includes(input.path);
  }

  public isCreated(input: Input): boolean {
    return this.isAddress(input) || this.type.http.create.fields?.includes(String(input.steps[0])) === true;
  }

  /** The optional inputs for which a value may be invented. Beside the ID is the server's bookkeeping, so only maps count there. */
  public get optional(): Input[] {
    return this.all.filter((input) => {
      const { shape, steps, holder, required } = input;
      const inner = 'item' in shape ? shape.item : shape;
      const isBesideId = holder !== '' && holder === this.id?.holder;
      const isPlain = ['string', 'number', 'boolean'].includes(inner.kind) || (inner.keywords.type === 'object' && inner.kind !== 'object');
      return !required && isPlain && steps.length <= 2 && !this.isAddress(input) && !this.naming.includes(input)
        && (isBesideId ? shape.kind === 'map' : holder === '' || this.at(holder)?.required === true)
        && !wordsOf(input.name).some((word) => RISKY.test(word)) && this.keywordsAt(steps).deprecated !== true;
    });
  }

  /** What the spec itself says of the value at these steps. */
  public keywordsAt([first, ...rest]: readonly Step[]): JsonSchema {
    const { hints: { root, properties, parameters, example }, http: { create, id_alias: alias } } = this.type;
    const name = first === alias ? 'id' : String(first);
    const flat = (schema: unknown): JsonSchema => orElse<JsonSchema>({}, () => flatten(schema, root).keywords);
    const start = { ...parameters[parametersIn(create.path).indexOf(first === this.id?.path ? 'id' : name)], ...flat(properties[name]) };
    const keywords = rest.reduce<JsonSchema>((outer, step) =>
      flat(step === EVERY ? outer.items ?? outer.additionalProperties : membersOf(outer, root).properties[step]), start);
    const shown = valueAt(example, [name, ...rest.map((step) => (step === EVERY ? 0 : step))]);
    return shown === null ? keywords : { example: shown, ...keywords };
  }
}
