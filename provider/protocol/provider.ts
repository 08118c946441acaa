import {
  ConfigRequest, CreateRequest, DeleteRequest, ImportRequest, ListResult, MoveRequest, PlanRequest, PlanResult, ReadRequest, StateResult,
  UpdateRequest, UpgradeRequest, UpgradeResult,
} from './messages';
import { Schema } from './schema';
import { Attributes, Type } from './value';
import { Text } from '../core/diagnostic';
import { Json, Path } from '../core/json';

/** What the server passes to every call. A thrown error becomes a diagnostic; throw a `DiagnosticError` to control its text. */
export interface Call {
  /** Fires when Terraform asks the provider to stop, or dies. */
  readonly signal: AbortSignal;
  warn(summary: string, detail: Text, path?: Path): void;
  /** Reports an error without throwing, for a call that must also return state. */
  fail(error: unknown): void;
  /** Writes a line to Terraform's log. */
  log(level: 'debug' | 'info' | 'warn', message: string): void;
}

/** The tables of types, which can be large. An entry may be built when it is first read, so a call should read only those it needs. */
export interface Types {
  readonly resources: Readonly<Record<string, Resource>>;
  readonly dataSources: Readonly<Record<string, DataSource>>;
  /** Each has the name of a resource that has an identity. */
  readonly listResources?: Readonly<Record<string, ListResource>>;
}

/** What some types add to the responses of GetProviderSchema and GetResourceIdentitySchemas. */
export interface EncodedTypes {
  readonly schemas: Uint8Array;
  readonly identities: Uint8Array;
}

export interface Provider extends Types {
  readonly schema: Schema;
  /** The types that were encoded ahead of time, and the `others`. If a name is in both, Terraform uses the type in `others`. */
  readonly encoded?: EncodedTypes & { readonly others: Types };
  readonly ephemeralResources?: Readonly<Record<string, EphemeralResource>>;
  readonly actions?: Readonly<Record<string, Action>>;
  readonly functions?: Readonly<Record<string, ProviderFunction>>;
  validate(request: ConfigRequest, call: Call): void;
  configure(request: ConfigRequest, call: Call): void | Promise<void>;
  /** Called once, after the last call has ended. */
  close(): Promise<void>;
}

export interface Resource {
  readonly schema: Schema;
  /** Makes Terraform accept a plan that differs from the configuration, and a result that differs from the plan. */
  readonly legacyTypeSystem?: boolean;
  /** It has a resource identity, by which it can be imported and listed. */
  readonly hasIdentity?: boolean;
  /** Whether its methods receive and return `privateState`, which is then used instead of `plannedAction`. */
  readonly hasPrivateState?: boolean;
  /** Narrows the arguments that `-generate-config-out` writes for an object. */
  generateConfig?(request: ReadRequest): ConfigRequest;
  validate(request: ConfigRequest, call: Call): void;
  /** Converts stored JSON of any version to the current one. The server then drops unknown attributes, and sets missing ones to null. */
  upgrade?(request: UpgradeRequest, call: Call): UpgradeResult | Promise<UpgradeResult>;
  read(request: ReadRequest, call: Call): Promise<StateResult<Attributes | null>>;
  plan(request: PlanRequest, call: Call): Promise<PlanResult>;
  /** Terraform calls it for an instance that has left the configuration or is deposed, and for every instance in a destroy. */
  planDelete?(request: DeleteRequest, call: Call): Promise<void>;
  /** If it throws, nothing is recorded in state. */
  create(request: CreateRequest, call: Call): Promise<StateResult>;
  /** If it throws, the prior state is kept. */
  update(request: UpdateRequest, call: Call): Promise<StateResult>;
  /** If it throws, the prior state is kept. After `call.fail`, it may instead return a different state to keep. */
  delete(request: DeleteRequest, call: Call): Promise<StateResult<Attributes | null>>;
  /** Terraform calls `read` on the result. */
  import?(request: ImportRequest, call: Call): Promise<StateResult>;
  /** Adopts the stored JSON of another type, for a `moved` block. */
  move?(request: MoveRequest, call: Call): StateResult | Promise<StateResult>;
}

export interface DataSource {
  readonly schema: Schema;
  validate(request: ConfigRequest, call: Call): void | Promise<void>;
  read(request: ConfigRequest, call: Call): Promise<StateResult>;
}

export interface ListResource {
  readonly schema: Schema;
  list(request: ConfigRequest, call: Call): Promise<ListResult>;
}

export interface EphemeralResource {
  readonly schema: Schema;
  validate(request: ConfigRequest, call: Call): void | Promise<void>;
  open(request: ConfigRequest, call: Call): Promise<Lease & { readonly result: Attributes }>;
  renew(request: Lease, call: Call): Promise<Lease>;
  close(request: Lease, call: Call): Promise<void>;
}

export interface Lease {
  /** Terraform gives it back to `renew` and `close`. */
  readonly key: string;
  readonly renewAfterSeconds?: number;
}

export interface Action {
  readonly schema: Schema;
  validate(request: ConfigRequest, call: Call): void | Promise<void>;
  invoke(request: ConfigRequest, call: Call, progress: (line: string) => void): Promise<void>;
}

export interface ProviderFunction {
  readonly summary: string;
  /** Terraform calls the function once all of its arguments are known. */
  readonly parameters: readonly FunctionParameter[];
  readonly returns: Type;
  call(values: readonly Json[], signal: AbortSignal): Json | Promise<Json>;
}

export interface FunctionParameter {
  readonly name: string;
  readonly type: Type;
  readonly nullable: boolean;
}
