import { headerOf } from './auth';
import { ListDetails } from './lists';
import { EditSelection, HttpEdits } from './edits';
import { HttpConnection, REST_OPTIONS, RestOption } from './option-table';
import { HttpParameter } from './parameters';
import { OwnServer } from './server';
import { parsePath } from '../../core/paths';
import { JsonSchema } from '../types';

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
  /** The format of a body that is an array, when `content_type` does not show it. Only `json-patch` can be sent, and `list` cannot. */
  readonly body_format?: typeof BODY_FORMATS[number];
  /** How the fields of a form are written. Default: `brackets`. */
  readonly encoding?: Readonly<Record<string, FieldEncoding>>;
  /** For create: the header that takes the idempotency key. */
  readonly idempotency_header?: string;
  /** For a create that is a POST to the object's own name: the spec lists 409 among its responses. */
  readonly may_conflict?: boolean;
  readonly parameters?: readonly HttpParameter[];
  readonly server?: OwnServer;
  /** For read: the API has no GET at this path, and the object is looked for in the list. */
  readonly in_list?: boolean;
  /** For a partial update: what to send in place of null for a removed value, by its path. */
  readonly cleared_as?: Readonly<Record<string, unknown>>;
  /** For delete: the values that it sends. */
  readonly body?: Readonly<Record<string, unknown>>;
}

export interface HttpList extends HttpOperation, ListDetails {}

export const HTTP_EVENTS = ['create', 'read', 'update', 'delete', 'list'] as const;
export const BODY_FORMATS = ['json-patch', 'list'] as const;
export const FIELD_STYLES = ['brackets', 'repeat', 'spread', 'file', 'json', 'comma', 'space', 'tab', 'pipe'] as const;

export interface FieldEncoding {
  /**
   * `brackets` writes `a[b][0]`. `repeat` writes a field for each item of a list, and an object as JSON. `spread` also writes a field
   * for each key of an object. `file` is `repeat` with a file name. `json` writes the whole value as JSON. The others join the items.
   */
  readonly style: typeof FIELD_STYLES[number];
  /** The content type of this field's part in a multipart body. */
  readonly content_type?: string;
}

/** Describes an API's asynchronous jobs when they are not recognised automatically. See `OpenApiJob` in the library. */
export interface JobSpec {
  readonly url?: string;
  readonly url_header?: string;
  readonly status?: string;
  readonly done?: readonly string[];
  readonly failed?: readonly string[];
  readonly resource_id?: string;
}

export interface HttpOperations extends HttpEdits {
  readonly create: HttpOperation;
  readonly read?: HttpOperation;
  readonly update?: HttpOperation;
  readonly delete?: HttpOperation;
  readonly list?: HttpList;
  /** The properties that are query or header parameters, and nothing else. */
  readonly parameter_properties?: readonly string[];
  /** The properties that say where an object lives. Its ID in Terraform is their values and its own ID, joined by slashes. */
  readonly parents?: readonly string[];
  /** The parents that are texts in Terraform, and numbers in a body. */
  readonly numbered_parents?: readonly string[];
  /** The property or path, as the API names it, that `{id}` stands for. Default: `id`. */
  readonly id_property?: string;
  /** The property whose value is an object that has `id_property`, if the body does not have that itself. */
  readonly id_holder?: string;
  /** The property that holds the API's `id`, where that is not the ID in Terraform. */
  readonly id_alias?: string;
  /** The name that a parent had in earlier releases, with its name now. Only the digests in state still use the earlier one. */
  readonly parent_defaults?: Readonly<Record<string, string>>;
  /** The path alone names the object, and create writes it whether or not it exists. */
  readonly singleton?: boolean;
  /** A read that succeeds with no body says that the object exists. */
  readonly association?: boolean;
  /** Create may answer with nothing but the ID. */
  readonly bare_id?: boolean;
  /** The key that responses are wrapped in. */
  readonly response_key?: string;
  /** The Accept header. Default: `application/json`. */
  readonly accept?: string;
  readonly job?: JobSpec;
}

export type { HttpConnection };

/** The options that state keeps, for read and delete. */
export const CONNECTION_FIELDS = Object.entries<RestOption>(REST_OPTIONS).flatMap(([name, option]) => (option.isAlwaysCurrent ? [] : name));

export interface HttpSpec extends HttpOperations, HttpConnection {}

/** Which collection of a spec to take. An operation is written `PUT /pets/{petId}`, or `none`. */
export interface OpenApiSelection extends EditSelection {
  readonly path: string;
  readonly create_operation?: string;
  readonly read_operation?: string;
  readonly update_operation?: string;
  readonly delete_operation?: string;
  readonly list_operation?: string;
  readonly delete_body?: Readonly<Record<string, unknown>>;
  readonly id_property?: string;
  /** Empty if responses are not wrapped. */
  readonly response_key?: string;
  readonly job?: JobSpec;
}

export interface OpenApiType {
  /** All `$ref`s have been resolved. */
  readonly schema: JsonSchema;
  readonly http: HttpOperations;
  /** Nothing in the spec confirms that `http.id_property` fills the path. */
  readonly isIdGuess?: boolean;
}

export interface OpenApiGet {
  readonly schema: JsonSchema;
  /** The properties that are query parameters. */
  readonly query: readonly string[];
  /** The property that holds a response that is not an object with properties. */
  readonly holder?: string;
}

export const PATH_PARAMETER = /\{([^{}]+)\}/g;

export function parametersIn(path: string): string[] {
  return [...path.matchAll(PATH_PARAMETER)].map(([, name]) => name);
}

export function baseUrlFault(text: string, advice = '; give credentials as a secret header'): string | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return 'must start with https:// or http:// and a host';
  return url.username || url.password || url.hash ? `must not contain a user, password or fragment${advice}` : undefined;
}

/** Finds options that do not go together. */
export function connectionFault(connection: HttpConnection): string | undefined {
  const { auth, headers, secret_headers: secrets, bearer_token: bearer, client_certificate: certificate, client_key: key } = connection;
  if (!certificate !== !key) return 'needs both clientCertificate (client_certificate) and clientKey (client_key), or neither';
  const header = auth && headerOf(auth);
  const others = [...Object.keys({ ...headers, ...secrets }), ...bearer ? ['authorization'] : []];
  return others.some((name) => name.toLowerCase() === header)
    ? `sets the header ${header} both with auth and with a bearer token or a header; remove one`
    : undefined;
}

export function headerNameFault(name: string): string | undefined {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(name) ? undefined : `has ${JSON.stringify(name)}, which is not the name of a header`;
}

export function jobFault({ url, url_header: header, status, done, failed, resource_id: id }: JobSpec): string | undefined {
  if (url !== undefined && !/^(\/|\{[^{}]+\}$)/.test(url)) {
    return 'has a url that is neither a path such as "/jobs/{job.id}" nor one property such as "{links.job}"';
  }
  const path = [status, id, ...parametersIn(url ?? '')].find((text) => text !== undefined && !parsePath(text)?.length);
  if (path !== undefined) return `has ${JSON.stringify(path)}, which is not a path such as "data.status"`;
  if (done?.length === 0) return 'has no status in done; name one, or leave done out';
  const both = done?.find((word) => failed?.some((other) => other.toLowerCase() === word.toLowerCase()));
  if (both !== undefined) return `has ${JSON.stringify(both)} in both done and failed; remove one`;
  return header === undefined ? undefined : headerNameFault(header);
}
