import { Schema } from './schema';
import { Attributes, Type } from './value';
import { Json, JsonObject, Path } from '../core/json';

/** What the server gives every call. A thrown error becomes a diagnostic; throw a `DiagnosticError` to word it. */
export interface Call {
  /** Fires when Terraform asks the provider to stop, or dies. */
  readonly signal: AbortSignal;
  warn(summary: string, detail: string, path?: Path): void;
  /** Reports an error and goes on, for a call that must return state as well. */
  fail(error: unknown): void;
  /** Writes a line to Terraform's log. */
  log(level: 'debug' | 'info' | 'warn', message: string): void;
}

export interface Provider {
  readonly schema: Schema;
  readonly resources: Readonly<Record<string, Resource>>;
  readonly dataSources: Readonly<Record<string, DataSource>>;
  readonly ephemeralResources?: Readonly<Record<string, EphemeralResource>>;
  readonly actions?: Readonly<Record<string, Action>>;
  readonly functions?: Readonly<Record<string, ProviderFunction>>;
  validate(config: Attributes, call: Call): void;
  configure(config: Attributes, call: Call): void;
  /** Called once, after the last call has ended. */
  close(): Promise<void>;
}

export interface Resource {
  readonly schema: Schema;
  /** Has Terraform accept a plan that departs from the configuration, and a result that departs from the plan. */
  readonly legacyTypeSystem?: boolean;
  validate(config: Attributes, call: Call): void;
  /** Changes stored JSON of any version into this one's. The server drops attributes that the schema lacks, and nulls missing ones. */
  upgrade?(stored: JsonObject, version: number, call: Call): JsonObject;
  /** Gives `null` when the object is gone. */
  read(state: Attributes, call: Call): Promise<Attributes | null>;
  plan(prior: Attributes | null, config: Attributes, call: Call): Promise<Plan>;
  /** A throw leaves no state. */
  create(planned: Attributes, config: Attributes, call: Call): Promise<Attributes>;
  /** A throw keeps the prior state. */
  update(prior: Attributes, planned: Attributes, config: Attributes, call: Call): Promise<Attributes>;
  /** A throw keeps the prior state. After `call.fail`, it may give another state to keep. */
  delete(prior: Attributes, call: Call): Promise<Attributes | void>;
  /** Terraform calls `read` on the result. */
  import?(id: string, call: Call): Promise<Attributes>;
  /** Adopts the stored JSON of another type, for a `moved` block. */
  move?(source: MoveSource, call: Call): Attributes;
}

export interface Plan {
  readonly planned: Attributes;
  /** The changes that force a replacement. */
  readonly replace?: readonly Path[];
}

export interface MoveSource {
  readonly providerAddress: string;
  readonly typeName: string;
  readonly version: number;
  readonly stored: JsonObject;
}

export interface DataSource {
  readonly schema: Schema;
  validate(config: Attributes, call: Call): void;
  read(config: Attributes, call: Call): Promise<Attributes>;
}

export interface EphemeralResource {
  readonly schema: Schema;
  validate(config: Attributes, call: Call): void;
  open(config: Attributes, call: Call): Promise<Lease & { readonly result: Attributes }>;
  renew(key: string, call: Call): Promise<Lease>;
  close(key: string, call: Call): Promise<void>;
}

export interface Lease {
  /** Terraform gives it back to `renew` and `close`. */
  readonly key: string;
  readonly renewAfterSeconds?: number;
}

export interface Action {
  readonly schema: Schema;
  validate(config: Attributes, call: Call): void;
  invoke(config: Attributes, call: Call, progress: (line: string) => void): Promise<void>;
}

export interface ProviderFunction {
  readonly summary: string;
  /** Their names. Each takes any value, null included; Terraform calls the function once all are known. */
  readonly parameters: readonly string[];
  readonly returns: Type;
  call(values: readonly Json[]): Json;
}
