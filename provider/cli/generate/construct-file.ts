import { membersOf, Namespace, pascalCase } from './names';
import { INHERITED } from './reserved';
import { block, comment, literal, sourceFile } from './source-text';
import { RENAME, Structs } from './structs';
import { JsonSchema } from '../../settings/types';
import { ObjectShape } from '../../schema/shape';

/** One type to generate. */
export interface Kind {
  /** In snake case, as in `stateful_user`. */
  readonly name: string;
  readonly shape: ObjectShape;
  readonly origin: Origin;
  readonly source: { readonly schema: JsonSchema } | OpenApiSource;
}

export interface OpenApiSource {
  readonly specFile: string;
  /** The props of `ResourceType.fromOpenApi` that shape the type. */
  readonly props: object;
}

/** What differs between the type construct of a schema and that of an OpenAPI spec. */
export interface Origin {
  /** The fields of its props. */
  readonly props: string;
  readonly base: string;
  readonly fields: string;
  /** The body of its constructor, given the entries of `ResourceTypeOptions`. */
  construct(options: string): string;
  /** The entry by which a resource gives `StatefulResource` its type. */
  readonly resourceType: string;
  readonly constants: string;
  readonly hasHandler: boolean;
}

const IMPORTS = `import * as cdktf from "cdktf";
import * as stateful from "cdktf-stateful";
import * as constructs from "constructs";`;

/** The names that a kind exports, whatever its schema. */
export function fixedNames(name: string): string[] {
  return ['', 'Props', 'Type', 'TypeProps', 'WriteOnly'].map((suffix) => pascalCase(name) + suffix);
}

/** `types` is shared by the files of one run, so that one index can export them all. */
export function constructFile(kind: Kind, types: Namespace): string {
  const structs = new Structs(types);
  const resource = resourceConstruct(kind, structs);
  return sourceFile([IMPORTS, ...typeConstruct(kind), ...resource, ...structs.declarations, kind.origin.constants, RENAME]);
}

function typeConstruct({ name, origin }: Kind): string[] {
  const [, , type, props] = fixedNames(name);
  return [
    `export interface ${props} extends stateful.ResourceTypeOptions {\n${origin.props}\n}`,
    `/** Defines the Terraform type \`stateful_${name}\`. A stack needs one, for all its resources of the type. */
export class ${type} extends ${origin.base} {
  // Keeps the compiler from taking another type for this one.
  declare private readonly _brand: never;
${origin.fields}
  public constructor(scope: constructs.Construct, id: string, props: ${props}) {
    ${origin.construct(`...props, typeName: props.typeName ?? ${literal(name)}`)}
  }
}`,
  ];
}

function resourceConstruct({ name, shape, origin }: Kind, structs: Structs): string[] {
  const [resource, props, type, , writeOnly] = fixedNames(name);
  // A write-only value may be given in either of two places, so neither can require it.
  const properties = shape.properties.map((it) => ({ ...it, required: it.required && !it.writeOnly }));
  const members = membersOf(properties, [...INHERITED, ...fixedNames(name)]);
  const { lines, renaming } = structs.fields(members, name);
  const secrets = structs.fields(members.filter(({ property }) => property.writeOnly), `${name}_write_only`).lines;
  const options = 'connection, count, dependsOn, forEach, lifecycle, provider, provisioners';
  const hasSecrets = secrets.length > 0;
  const secretProps = [
    `/** Values that stay out of state and plan files. Needs Terraform 1.11. */\nreadonly writeOnly?: ${writeOnly};`,
    '/** Change it to have `writeOnly` sent again. */\nreadonly writeOnlyVersion?: string;',
  ];
  return [
    block(`export interface ${props} extends cdktf.TerraformMetaArguments {`, [
      `/** The type, from the same stack. */\nreadonly resourceType: ${type};`,
      ...lines,
      ...hasSecrets ? secretProps : [],
    ]),
    ...hasSecrets ? [block(`export interface ${writeOnly} {`, secrets)] : [],
    comment([shape.keywords.description ?? shape.keywords.title]) + block(`export class ${resource} extends stateful.StatefulResource {`, [
      '/** The type in Terraform, for test matchers such as `toHaveResource`. */',
      `public static readonly tfResourceType: string = ${literal(`stateful_${name}`)};\n`,
      block(`public constructor(scope: constructs.Construct, id: string, props: ${props}) {`, [
        `const { resourceType, ${options}, ${hasSecrets ? 'writeOnly, writeOnlyVersion, ' : ''}...desired } = props;`,
        block('super(scope, id, {', [
          `${origin.resourceType}, ${options},`,
          'desired: rename(desired, NAMES),',
          ...hasSecrets ? ['writeOnly: rename(writeOnly, NAMES),', 'writeOnlyVersion,'] : [],
        ], '});'),
        renamedGuard(resource, name),
      ]),
      ...structs.getters(members.filter(({ property }) => !property.writeOnly), name, 'this'),
    ]),
    `const NAMES: Renaming = ${literal(renaming)};`,
  ];
}

/** Once a `typeName` has given the class a second type, a negated matcher would pass in spite of its resources. */
function renamedGuard(resource: string, name: string): string {
  const message = `${resource} has no tfResourceType for a test matcher: typeName gave it another type. Use your ResourceType.`;
  return block(`if (this.terraformResourceType !== ${literal(`stateful_${name}`)}) {`, [
    `const get = (): never => { throw new globalThis.Error(${literal(message)}); };`,
    `globalThis.Object.defineProperty(${resource}, "tfResourceType", { configurable: true, get });`,
  ]);
}
