import { SecretSpec } from '../command';
import { NumberRule } from '../options';
import { AuthSpec } from './auth';

/*
 * The options that say how to reach a REST API, by their names in HCL. The provider's checks, the checks at synth, the SDK's options and
 * the props of generated constructs all come from this table. To add an option, add a row here and a prop to `OpenApiProps` in
 * src/open-api.ts, which jsii needs written out.
 */

/** What an option of each kind holds. The kind also decides how it is checked. */
export interface RestValues {
  url: string;
  path: string;
  number: number;
  headers: Readonly<Record<string, string>>;
  query: Readonly<Record<string, string>>;
  secret: SecretSpec;
  secretHeaders: Readonly<Record<string, SecretSpec>>;
  auth: AuthSpec;
}

type Kind = { readonly kind: Exclude<keyof RestValues, 'number'> } | { readonly kind: 'number'; readonly rule: NumberRule };

export type RestOption = Kind & {
  /** State does not keep the option, so a new value already applies to the next refresh. */
  readonly isAlwaysCurrent?: boolean;
  /** For the prop of a generated construct. */
  readonly description: string;
};

export const REST_OPTIONS = {
  base_url: { kind: 'url', description: 'What the spec\'s paths are appended to.' },
  headers: { kind: 'headers', description: 'Headers for every request.' },
  query: { kind: 'query', description: 'Query parameters for every request.' },
  secret_headers: { kind: 'secretHeaders', description: 'Headers whose values stay out of state and logs.' },
  secret_query: { kind: 'secretHeaders', description: 'Query parameters whose values stay out of state and logs.' },
  secret_cookies: { kind: 'secretHeaders', description: 'Cookies whose values stay out of state and logs.' },
  bearer_token: { kind: 'secret', description: 'Sent as `Authorization: Bearer` and this.' },
  auth: { kind: 'auth', description: 'Basic authentication, an API key or OAuth2.' },
  client_certificate: { kind: 'secret', description: 'The certificate for mutual TLS, in PEM.' },
  client_key: { kind: 'secret', description: 'The private key of `clientCertificate`, in PEM.' },
  requests_per_second: {
    kind: 'number',
    rule: { holds: (rate: number): boolean => rate >= 0.001 && rate < Infinity, expectation: 'a number of at least 0.001' },
    isAlwaysCurrent: true,
    description: 'The most requests to start in a second.',
  },
  ca_file: { kind: 'path', description: 'A PEM file with the certificate of a private CA.' },
} as const satisfies Record<string, RestOption>;

export type HttpConnection = { readonly base_url: string } & {
  readonly [Name in keyof typeof REST_OPTIONS]?: RestValues[typeof REST_OPTIONS[Name]['kind']];
};

/** Gives what `make` gives for each option, under the option's name. */
export function mapRestOptions<T>(make: (option: RestOption, prop: string) => T): Record<keyof HttpConnection, T> {
  const entries = Object.entries(REST_OPTIONS).map(([name, option]) => [name, make(option, propOf(name))]);
  return Object.fromEntries(entries) as Record<keyof HttpConnection, T>;
}

/** An option's name in the construct library and in the SDK. */
export function propOf(name: string): string {
  return name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}
