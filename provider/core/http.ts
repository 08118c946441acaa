import { SecretSpec } from './command';
import { JsonSchema } from './types';

/* A REST collection as a handler. Released, in snake case as in HCL. */

export interface HttpOperation {
  readonly method: string;
  /** `{id}` stands for the object's own ID, and any other `{name}` for that property. */
  readonly path: string;
  /** Default: `application/json`. */
  readonly content_type?: string;
  /** The properties that the body takes. Default: there is no body. */
  readonly fields?: readonly string[];
  /** The key that the body is wrapped in. */
  readonly request_key?: string;
}

export interface HttpOperations {
  readonly create: HttpOperation;
  readonly read?: HttpOperation;
  readonly update?: HttpOperation;
  readonly delete?: HttpOperation;
  /** The properties that say where an object lives. Its ID in Terraform is their values and its own ID, joined by slashes. */
  readonly parents?: readonly string[];
  /** The property, as the API names it, that `{id}` stands for. Default: `id`. */
  readonly id_property?: string;
  /** The property that holds the API's `id`, where that is not the ID in Terraform. */
  readonly id_alias?: string;
  /** The key that responses are wrapped in. */
  readonly response_key?: string;
  /** The Accept header. Default: `application/json`. */
  readonly accept?: string;
}

export interface HttpConnection {
  readonly base_url: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly secret_headers?: Readonly<Record<string, SecretSpec>>;
  readonly bearer_token?: SecretSpec;
  /** Relative to the default working directory. */
  readonly ca_file?: string;
}

const CONNECTION: Record<keyof HttpConnection, true> = {
  base_url: true,
  headers: true,
  secret_headers: true,
  bearer_token: true,
  ca_file: true,
};

export const CONNECTION_FIELDS = Object.keys(CONNECTION);

export interface HttpSpec extends HttpOperations, HttpConnection {}

/** Which collection of a spec to take. An operation is written `PUT /pets/{petId}`, or `none`. */
export interface OpenApiSelection {
  readonly path: string;
  readonly create_operation?: string;
  readonly read_operation?: string;
  readonly update_operation?: string;
  readonly delete_operation?: string;
  readonly id_property?: string;
  /** Empty if responses are not wrapped. */
  readonly response_key?: string;
}

export interface OpenApiType {
  /** It has no references. */
  readonly schema: JsonSchema;
  readonly http: HttpOperations;
}

export const PATH_PARAMETER = /\{([^{}]+)\}/g;

export function parametersIn(path: string): string[] {
  return [...path.matchAll(PATH_PARAMETER)].map(([, name]) => name);
}

export function baseUrlFault(text: string): string | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return 'must start with https:// or http:// and a host';
  return url.username || url.password || url.hash
    ? 'must hold no user, password or fragment; give credentials as a secret header'
    : undefined;
}

export function headerNameFault(name: string): string | undefined {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(name) ? undefined : `has ${JSON.stringify(name)}, which is not the name of a header`;
}
