import { HttpAuth } from './http-auth';
import type { OpenApiOverride } from './open-api-override';
import type { ResourceTypeOptions } from './resource-type';
import { Secret } from './secret';

/**
 * Describes an API's jobs: work that the server goes on with after it has answered.
 *
 * Properties of a response are named by paths, such as `data.job.state`.
 */
export interface OpenApiJob {
  /**
   * The job's URL: a path below `baseUrl` that is filled from the response, as in `/jobs/{job.id}`, or one property that holds
   * the whole URL, as in `{links.job}`.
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
   * @default - `status`, `state` or `done`, also inside an envelope
   */
  readonly status?: string;

  /**
   * The statuses that mean success, in any letter case. Every other status that is not a failure means that the job is running.
   * @default - the usual words, such as `succeeded` and `completed`
   */
  readonly done?: string[];

  /**
   * The statuses that mean failure, in any letter case.
   * @default - the usual words, such as `failed` and `cancelled`
   */
  readonly failed?: string[];

  /**
   * The path of the new object's ID or URL in the job's response.
   * @default - found in the usual links and properties
   */
  readonly resourceId?: string;
}

export interface OpenApiProps extends ResourceTypeOptions {
  /** An OpenAPI 3.0, 3.1 or Swagger 2 file, in JSON or YAML. */
  readonly specFile: string;

  /** Where objects are created, as the spec writes it: `/projects/{projectId}/tasks`. */
  readonly path: string;

  /** What the spec's paths are appended to. The servers that the spec names are never used. */
  readonly baseUrl: string;

  /**
   * Headers for every request.
   * @default - none
   */
  readonly headers?: Record<string, string>;

  /**
   * Query parameters for every operation.
   * @default - none
   */
  readonly query?: Record<string, string>;

  /**
   * Headers whose values stay out of state and logs.
   * @default - none
   */
  readonly secretHeaders?: Record<string, Secret>;

  /**
   * Sent as `Authorization: Bearer` and this.
   * @default - none
   */
  readonly bearerToken?: Secret;

  /**
   * Basic authentication, an API key or OAuth2.
   * @default - none
   */
  readonly auth?: HttpAuth;

  /**
   * The certificate for mutual TLS, in PEM, followed by any intermediate certificates. It needs `clientKey`.
   * @default - none
   */
  readonly clientCertificate?: Secret;

  /**
   * The private key of `clientCertificate`, in PEM and without a passphrase.
   * @default - none
   */
  readonly clientKey?: Secret;

  /**
   * The most requests to start in a second. Types with the same origin and the same rate share it.
   * @default - no limit
   */
  readonly requestsPerSecond?: number;

  /**
   * A PEM file with the certificate of a private CA.
   * @default - the CAs that the machine trusts
   */
  readonly caFile?: string;

  /**
   * A method and a path of the spec, such as `POST /pets/new`.
   * @default - POST on the collection, or else PUT or POST on an item
   */
  readonly createOperation?: string;

  /**
   * A method and a path of the spec, or `none`.
   * @default - GET on an item
   */
  readonly readOperation?: string;

  /**
   * A method and a path of the spec, or `none` to have every change replace the object.
   * @default - PATCH, PUT or POST on an item
   */
  readonly updateOperation?: string;

  /**
   * A method and a path of the spec, or `none`.
   * @default - DELETE on an item
   */
  readonly deleteOperation?: string;

  /**
   * The values that delete sends. Where the API has no DELETE, as for settings, they are sent as an update.
   * @default - no body; settings that have no DELETE are left as they are
   */
  readonly deleteBody?: Record<string, unknown>;

  /**
   * GET and a path of the spec, or `none`.
   * @default - GET on the collection, if it gives an array of objects
   */
  readonly listOperation?: string;

  /**
   * The property whose value names an object in its path.
   * @default - the one that is named like the path's last parameter, or else the name or `id`, as the spec describes that parameter
   */
  readonly idProperty?: string;

  /**
   * The key that responses wrap the object in, or the empty string for none.
   * @default - found from the response's schema
   */
  readonly responseKey?: string;

  /**
   * Corrections to what the spec says of properties, by path: `{ 'config.secret': { writeOnly: true } }`.
   * @default - none
   */
  readonly overrides?: Record<string, OpenApiOverride>;

  /**
   * An OpenAPI Overlay 1.0 file, which is applied to the spec before it is read.
   * @default - none
   */
  readonly overlayFile?: string;

  /**
   * The values, by path, that together mark an object as deleted although read still gives it: `{ deleted: true }`.
   * @default - an object is gone when read answers 404, 410 or `null`
   */
  readonly goneWhen?: Record<string, unknown>;

  /**
   * How long a read is repeated when it does not find an object that has just been created.
   * @default 30
   */
  readonly readAfterCreateSeconds?: number;

  /**
   * Where a job's URL and status are, and which statuses mean done and failed.
   * @default - the common shapes of jobs are recognised
   */
  readonly job?: OpenApiJob;
}
