import { Completed } from './dynamic-values';
import { marksSecret, Secrets } from './secrets';
import { Json } from '../core/json';
import { EVERY, Step } from '../core/paths';
import { JsonSchema } from '../settings/types';

/* A *shape* is a JSON Schema mapped to Terraform's types. Synth, the provider and `generate` all work from it. */

export interface Common {
  /** The schema's own keywords, with `$ref` and `allOf` folded in. */
  readonly keywords: JsonSchema;
  readonly nullable: boolean;
}

export interface ObjectShape extends Common {
  readonly kind: 'object';
  readonly properties: readonly Property[];
}

export type Shape =
  | Common & { readonly kind: 'string' | 'number' | 'boolean' }
  | Common & { readonly kind: 'list' | 'set' | 'map'; readonly item: Shape }
  | ObjectShape
  /**
   * A value that no Terraform type describes is `dynamic`. Terraform allows no dynamic value inside a collection, so there it is `json`, a
   * string of JSON.
   */
  | Common & { readonly kind: 'dynamic' | 'json'; readonly secrets: Secrets; complete(value: Json): Completed };

export interface Property {
  /** As the schema, `desired` and handlers write it. */
  readonly name: string;
  /** As Terraform writes it. */
  readonly attribute: string;
  /** In a built provider: the name that Terraform sees in place of `attribute`, if that had to avoid a name of typed resources. */
  readonly shownAs?: string;
  readonly shape: Shape;
  readonly required: boolean;
  readonly readOnly: boolean;
  readonly writeOnly: boolean;
  readonly replace: boolean;
}

/** Whether the server chooses the value when it is not set. A default leaves it no choice. */
export function isComputed({ required, readOnly, writeOnly, shape: { keywords } }: Property): boolean {
  return keywords['x-computed'] === true && !required && !readOnly && !writeOnly && keywords.default === undefined;
}

/** A value that Terraform cannot look into is hidden whole when a part of it is a secret. */
export function isSecret(shape: Shape): boolean {
  if (marksSecret(shape.keywords)) return true;
  return 'item' in shape ? isSecret(shape.item) : 'secrets' in shape && shape.secrets.found;
}

export function hasSecrets(shape: Shape): boolean {
  return isSecret(shape) || propertiesWithin(shape).some((property) => isSecret(property.shape));
}

export interface InnerProperty extends Property {
  readonly parent: ObjectShape;
  /** Its path, with `[*]` for each collection. */
  readonly steps: readonly Step[];
  readonly entersSet: boolean;
}

/** The properties at any depth, each before those within it. It looks only into those that `enters` accepts. */
export function propertiesWithin(root: Shape, enters: (property: Property) => boolean = () => true): InnerProperty[] {
  const visit = (shape: Shape, outer: readonly Step[], entersSet: boolean): InnerProperty[] => {
    if ('item' in shape) return visit(shape.item, [...outer, EVERY], entersSet || shape.kind === 'set');
    if (shape.kind !== 'object') return [];
    return shape.properties.flatMap((property) => {
      const steps = [...outer, property.name];
      return [{ ...property, parent: shape, steps, entersSet }, ...enters(property) ? visit(property.shape, steps, entersSet) : []];
    });
  };
  return visit(root, [], false);
}

/** The shape after each step of a path in the schema's names. It is `undefined` within a dynamic value, and for an unknown name. */
export function shapesAlong(root: Shape, path: readonly Step[]): (Shape | undefined)[] {
  let shape: Shape | undefined = root;
  return path.map((step) => {
    if (shape?.kind === 'object') return shape = shape.properties.find(({ name }) => name === step)?.shape;
    return shape = shape && 'item' in shape ? shape.item : undefined;
  });
}
