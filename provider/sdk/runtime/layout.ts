import { TIMEOUTS } from './timeouts';
import { exactId, shownId } from '../../core/escaped-id';
import { dict, mapValues } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { isKnown, toJson } from '../../protocol/convert';
import { Attribute, Schema } from '../../protocol/schema';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { versionOf } from '../../schema/evolution';
import { ObjectShape } from '../../schema/shape';
import { isMandatory } from '../../resources/typed/schema';

/**
 * Converts between the *outer* attributes of a built resource, which Terraform sees, and the *inner* ones of the typed resource that
 * does its work, which has `memo`, `construct` and `write_only`.
 */
export class Layout {
  public readonly schema: Schema;
  /** The attributes that also have the forms `NAME_wo` and `NAME_wo_version`. */
  private readonly secrets: readonly string[];

  public constructor(private readonly shape: ObjectShape, inner: Schema) {
    const { attributes } = inner;
    this.secrets = shape.properties.filter(({ writeOnly, readOnly }) => writeOnly && !readOnly).map(({ attribute }) => attribute)
      .filter((name) => typeof attributes[name].type === 'string' && !(`${name}_wo` in attributes || `${name}_wo_version` in attributes));
    const own = shape.properties.flatMap((property): [string, Attribute][] => {
      const { attribute: name, writeOnly, readOnly } = property;
      const { type, description, sensitive } = attributes[name];
      if (!this.secrets.includes(name)) {
        const isRequired = writeOnly && !readOnly && isMandatory(property);
        return [[name, isRequired ? { type, description, sensitive, required: true } : attributes[name]]];
      }
      const unstored = `The same as \`${name}\`, but the value stays out of the plan and state. Needs Terraform 1.11.`;
      return [
        [name, attributes[name]],
        [`${name}_wo`, { type, optional: true, writeOnly: true, sensitive: true, description: unstored }],
        [`${name}_wo_version`, { type: 'number', optional: true, description: `Change this number to send \`${name}_wo\` again.` }],
      ];
    });
    const id = { ...attributes.id, description: 'The object\'s ID.' };
    this.schema = { version: versionOf(shape), description: inner.description, attributes: { id, ...dict(own), timeouts: TIMEOUTS } };
  }

  public get versionAttributes(): string[] {
    return this.secrets.map((name) => `${name}_wo_version`);
  }

  public inner(outer: Attributes, memo: Value = null): Attributes {
    const given = (suffix: string): Attributes | null => {
      const entries = this.secrets.map((name) => [name, outer[name + suffix] ?? null] as const).filter(([, value]) => value !== null);
      return entries.length > 0 ? dict(entries) : null;
    };
    const versions = given('_wo_version');
    const version = versions && (isKnown(versions) ? writeJson(toJson(versions)) : UNKNOWN);
    const id = exactId(outer.id ?? null);
    return { ...this.properties(outer), id, memo, construct: null, write_only: given('_wo'), write_only_version: version };
  }

  /** `source` supplies `timeouts` and the `_wo_version` attributes, which the inner resource lacks. */
  public outer(inner: Attributes, source: Attributes = {}): Attributes {
    const kept = dict(['timeouts', ...this.versionAttributes].map((name) => [name, source[name] ?? null]));
    return { ...mapValues(this.schema.attributes, () => null), ...this.properties(inner), ...kept, id: shownId(inner.id ?? null) };
  }

  private properties(attributes: Attributes): Attributes {
    return dict(this.shape.properties.map(({ attribute }) => [attribute, attributes[attribute] ?? null]));
  }
}
