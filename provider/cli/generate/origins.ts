import { Origin } from './construct-file';
import { literal } from './source-text';
import { JsonSchema } from '../../settings/types';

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
  return {
    props: `  /** What the spec's paths are appended to. */
  readonly baseUrl: string;
  /** Headers for every request. */
  readonly headers?: { [name: string]: string };
  /** Query parameters for every request. */
  readonly query?: { [name: string]: string };
  /** Headers whose values stay out of state and logs. */
  readonly secretHeaders?: { [name: string]: stateful.Secret };
  /** Sent as \`Authorization: Bearer\` and this. */
  readonly bearerToken?: stateful.Secret;
  /** Basic authentication, an API key or OAuth2. */
  readonly auth?: stateful.HttpAuth;
  /** The certificate for mutual TLS, in PEM. */
  readonly clientCertificate?: stateful.Secret;
  /** The private key of \`clientCertificate\`, in PEM. */
  readonly clientKey?: stateful.Secret;
  /** The most requests to start in a second. */
  readonly requestsPerSecond?: number;
  /** A PEM file with the certificate of a private CA. */
  readonly caFile?: string;
  /** Where the spec is, if not where it was when this file was generated. */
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
