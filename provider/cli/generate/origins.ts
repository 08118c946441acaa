import { Origin } from './construct-file';
import { literal } from './source-text';
import { mapRestOptions, RestOption } from '../../settings/rest/option-table';
import { JsonSchema } from '../../settings/types';

const PROP_TYPES: Record<RestOption['kind'], string> = {
  url: 'string',
  path: 'string',
  number: 'number',
  headers: '{ [name: string]: string }',
  query: '{ [name: string]: string }',
  secret: 'stateful.Secret',
  secretHeaders: '{ [name: string]: stateful.Secret }',
  auth: 'stateful.HttpAuth',
};

export function schemaOrigin(schema: JsonSchema): Origin {
  return {
    props: `  /** The code for all the type's resources. */
  readonly handler: stateful.Handler;`,
    base: 'stateful.ResourceType',
    fields: '',
    construct: (options) => `super(scope, id, { ${options}, schema: SCHEMA });`,
    resourceType: 'resourceType',
    constants: `const SCHEMA: unknown = ${literal(schema)};`,
    hasHandler: true,
  };
}

/** The construct holds a `ResourceType` rather than being one, because only a static method makes one from a spec. */
export function openApiOrigin(specFile: string, selection: object): Origin {
  const connection = mapRestOptions(({ kind, description }, prop) =>
    `  /** ${description} */\n  readonly ${prop}${prop === 'baseUrl' ? '' : '?'}: ${PROP_TYPES[kind]};\n`);
  return {
    props: `${Object.values(connection).join('')}  /** Where the spec is, if not where it was when this file was generated. */
  readonly specFile?: string;`,
    base: 'constructs.Construct',
    fields: `
  /** The type itself, for constructs that take any type. */
  public readonly definition: stateful.ResourceType;
  /** The type in Terraform, so that test matchers such as \`toHaveResource\` take this object. */
  public readonly tfResourceType: string;
`,
    construct: (options) => `super(scope, id);
    this.definition = stateful.ResourceType.fromOpenApi(this, "Default", {
      ${options}, ...COLLECTION, specFile: props.specFile ?? SPEC_FILE,
    });
    this.tfResourceType = this.definition.tfResourceType;`,
    resourceType: 'resourceType: resourceType?.definition',
    constants: `const SPEC_FILE = ${literal(specFile)};\nconst COLLECTION = ${literal(selection)};`,
    hasHandler: false,
  };
}
