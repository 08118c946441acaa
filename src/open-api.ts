import { HttpAuth } from './http-auth';
import type { OpenApiOverride } from './open-api-override';
import type { ResourceTypeOptions } from './resource-type';
import { Secret } from './secret';

/**
 * Describes an API's asynchronous jobs: work that the server continues after it has responded to a request.
 *
 * Properties of a response are named by paths, such as `data.job.state`.
 */
export interface OpenApiJob {
  /**
   * A template for the job's URL, which is filled in from the response. It is either a path under `baseUrl`, such as `/jobs/{job.id}`, or
   * one property that holds the whole URL, such as `{links.job}`.
   * @default - found in the usual headers and links
   */
  readonly url?: string;

  /**
   * The response header that holds the job's URL.
   * @default - found in the usual headers and links
   */
  readonly urlHeader?: string;

  /**
   * The path of the status in the job's response.
   * @default - `status`, `state` or `done`, at the top level or inside a wrapper object
   */
  readonly status?: string;

  /**
   * The statuses that mean success, ignoring letter case. A status that is in neither `done` nor `failed` means that the job is running.
   * For a type that has no read and no job to ask, `202` accepts that answer as done.
   * @default - the usual words, such as `succeeded` and `completed`
   */
  readonly done?: string[];

  /**
   * The statuses that mean failure, ignoring letter case.
   * @default - the usual words, such as `failed` and `cancelled`
   */
  readonly failed?: string[];

  /**
   * The path of the new object's ID or URL in the job's response.
   * @default - found in the usual links and properties
   */
  readonly resourceId?: string;
}

/** Names the query parameters with which a list gives its later pages. Set at most one of `offset`, `page`, `cursor` and `after`. */
export interface OpenApiPaging {
  /**
   * The parameter that takes the position of a page's first object.
   * @default - none
   */
  readonly offset?: string;

  /**
   * The parameter that takes the number of a page.
   * @default - none
   */
  readonly page?: string;

  /**
   * The value of `offset` or `page` that gives the first page: 0 or 1.
   * @default - the parameter's default in the spec, or else both are allowed for
   */
  readonly first?: number;

  /**
   * The parameter that takes a token from the previous page.
   * @default - none
   */
  readonly cursor?: string;

  /**
   * The path in a response of the token for `cursor`, or of the next page's URL, such as `meta.resume`.
   * @default - found in the usual headers and properties
   */
  readonly next?: string;

  /**
   * The parameter that takes the ID of the previous page's last object.
   * @default - none
   */
  readonly after?: string;

  /**
   * The parameter that takes the size of a page. It shows whether a list with no other paging is complete.
   * @default - none
   */
  readonly limit?: string;
}

/** Properties for `ResourceType.fromOpenApi`. */
export interface OpenApiProps extends ResourceTypeOptions {
  /** The path of an OpenAPI 3.0, OpenAPI 3.1 or Swagger 2 file, in JSON or YAML. */
  readonly specFile: string;

  /** The API path at which objects are created, as it is written in the spec, such as `/projects/{projectId}/tasks`. */
  readonly path: string;

  /** The URL to which the spec's paths are appended. Requests go to no other host, whatever servers the spec names. */
  readonly baseUrl: string;

  /**
   * Headers to send with every request. State stores literal values, so a literal credential is refused: use `auth`.
   * @default - none
   */
  readonly headers?: Record<string, string>;

  /**
   * Query parameters to send with every operation. As in `headers`, a literal credential is refused.
   * @default - none
   */
  readonly query?: Record<string, string>;

  /**
   * Headers whose values are kept out of state and logs.
   * @default - none
   */
  readonly secretHeaders?: Record<string, Secret>;

  /**
   * Query parameters whose values are kept out of state and logs.
   * @default - none
   */
  readonly secretQuery?: Record<string, Secret>;

  /**
   * Cookies whose values are kept out of state and logs.
   * @default - none
   */
  readonly secretCookies?: Record<string, Secret>;

  /**
   * A token to send in the header `Authorization: Bearer TOKEN`.
   * @default - none
   */
  readonly bearerToken?: Secret;

  /**
   * How to authenticate: with basic authentication, an API key or OAuth2.
   * @default - none
   */
  readonly auth?: HttpAuth;

  /**
   * The client certificate for mutual TLS, in PEM format, followed by any intermediate certificates. Set `clientKey` too.
   * @default - none
   */
  readonly clientCertificate?: Secret;

  /**
   * The private key of `clientCertificate`, in PEM and without a passphrase.
   * @default - none
   */
  readonly clientKey?: Secret;

  /**
   * The maximum number of requests to start per second. Types that have the same origin (scheme, host and port) and the same rate share one
   * limit.
   * @default - no limit
   */
  readonly requestsPerSecond?: number;

  /**
   * The path of a PEM file that contains the certificate of a private certificate authority (CA).
   * @default - the CAs that the machine trusts
   */
  readonly caFile?: string;

  /**
   * The operation that creates an object, as a method and a path from the spec, such as `POST /pets/new`.
   * @default - POST on the collection, or else PUT or POST on an item
   */
  readonly createOperation?: string;

  /**
   * The operation that reads an object, as a method and a path from the spec, or `none`.
   * @default - GET on an item
   */
  readonly readOperation?: string;

  /**
   * The operation that updates an object, as a method and a path from the spec. With `none`, every change replaces the object.
   * @default - PATCH, PUT or POST on an item
   */
  readonly updateOperation?: string;

  /**
   * The operation that deletes an object, as a method and a path from the spec, or `none`.
   * @default - DELETE on an item
   */
  readonly deleteOperation?: string;

  /**
   * The values to send when the object is deleted. If the API has no DELETE operation, as is common for settings, they are sent as an
   * update.
   * @default - no body; settings that have no DELETE are left as they are
   */
  readonly deleteBody?: Record<string, unknown>;

  /**
   * The operation that lists objects, as `GET` and a path from the spec, or `none`.
   * @default - GET on the collection, if it returns an array of objects
   */
  readonly listOperation?: string;

  /**
   * The list's paging parameters, in place of those that are found in the spec.
   * @default - recognised by their names
   */
  readonly paging?: OpenApiPaging;

  /**
   * The property whose value identifies an object in its URL path.
   * @default - the property named like the path's last parameter; otherwise the name or `id`, depending on that parameter's description
   */
  readonly idProperty?: string;

  /**
   * The key under which responses wrap the object. Use the empty string if they do not wrap it.
   * @default - found from the response's schema
   */
  readonly responseKey?: string;

  /**
   * The key under which create and update must wrap the object, where the spec omits it.
   * @default - found from the request's schema
   */
  readonly requestKey?: string;

  /**
   * Properties that the server returns and the spec omits, each with its type: `string`, `number`, `boolean` or `any`.
   * @default - none
   */
  readonly outputs?: Record<string, string>;

  /**
   * Properties that update must be sent although the spec does not require them. One that is not set is taken from a read.
   * @default - none
   */
  readonly updateNeeds?: string[];

  /**
   * Properties that update must not be sent although the spec lists them. A change of one replaces the object.
   * @default - none
   */
  readonly updateOmits?: string[];

  /**
   * Corrections to the spec, keyed by property path, such as `{ 'config.secret': { writeOnly: true } }`.
   * @default - none
   */
  readonly overrides?: Record<string, OpenApiOverride>;

  /**
   * An OpenAPI Overlay 1.0 or 1.1 file, which is applied to the spec before it is read.
   * @default - none
   */
  readonly overlayFile?: string;

  /**
   * For an API that still returns deleted objects: the values that mark an object as deleted, such as `{ deleted: true }`. The keys are
   * property paths, and all of the values must match. The value `*` matches any value that is set, and the text `[]` an empty list.
   * `{}` says that nothing marks one.
   * @default - an object is gone when read returns 404, 410 or `null`, and one that looks deleted is an error
   */
  readonly goneWhen?: Record<string, unknown>;

  /**
   * The statuses with which the API answers for a missing object, such as `[400, 404]`. For a status that also has other causes, set
   * `goneText` too.
   * @default [404, 410]
   */
  readonly goneStatuses?: number[];

  /**
   * Text that is in the API's own answer for a missing object. An answer without it is an error, because it may come from a gateway.
   * @default - the answer must be JSON or empty
   */
  readonly goneText?: string;

  /**
   * For how many seconds to retry a read that does not find an object that has just been created.
   * @default 30
   */
  readonly readAfterCreateSeconds?: number;

  /**
   * For an API that works asynchronously: where to find a job's URL and status, and which statuses mean success and failure.
   * @default - common job formats are recognised automatically
   */
  readonly job?: OpenApiJob;
}
