import { dirname, resolve } from 'node:path';
import { Exchange, Wire } from './wire';
import { accepted, callWith } from '../resource';
import { StepwiseReconciler } from '../trial';
import { DiagnosticError, messageOf, render } from '../../../core/diagnostic';
import { dict } from '../../../core/json';
import { Policy } from '../../../engine/decide';
import { Run } from '../../../engine/ownership/run';
import { Reconciler } from '../../../engine/reconciler';
import { replacePolicy } from '../../../resources/typed/paths';
import { Hints } from '../../../schema/hints';
import { loadDocuments } from '../../../schema/load-documents';
import { ObjectShape } from '../../../schema/shape';
import { isOpenApiResource, OpenApiOptions } from '../../../sdk/openapi';
import { ProviderDefinition } from '../../../sdk/provider';
import { Connection } from '../../../sdk/runtime/connection';
import { nameOfProvider } from '../../../sdk/runtime/definition';
import { Correction, withCorrections } from '../../../sdk/runtime/openapi/corrections';
import { withApi } from '../../../sdk/runtime/openapi/expand';
import { inSnakeCase } from '../../../sdk/runtime/openapi/options';
import { readApi } from '../../../sdk/runtime/openapi/read';
import { providerOf } from '../../../sdk/runtime/provider';
import { BuiltDefinition } from '../../../sdk/runtime/resource';
import { wordedCall } from '../../../sdk/runtime/wording';
import { propOf } from '../../../settings/rest/option-table';
import { SELECTION } from '../../../settings/rest/read';
import { HttpSpec, OpenApiSelection } from '../../../settings/rest/spec';
import { JsonSchema } from '../../../settings/types';

export interface Surroundings {
  readonly baseUrl: string;
  /** The provider block, as JSON. */
  readonly config: string;
  readonly timeoutSeconds: number;
  readonly wire: Wire;
}

/** What one call of the engine has given, and the requests that it has made. */
export interface Step<T> {
  readonly value?: T;
  readonly error?: string;
  readonly exchanges: readonly Exchange[];
}

/** One type under one set of options, connected to the test server. */
export interface OpenType {
  readonly key: string;
  readonly correction: Correction;
  /** The author's options, merged with the correction. */
  readonly options: JsonSchema;
  readonly shape: ObjectShape;
  readonly http: HttpSpec;
  readonly hints: Hints;
  readonly policy: Policy;
  step<T>(signal: AbortSignal, work: (engine: Reconciler) => Promise<T>): Promise<Step<T>>;
}

/** For the requests within a create. The trial itself waits for lag; see `Patience`. */
const INNER_LAG_SECONDS = 1;

/** An author's provider, whose types can each be opened with other corrections. */
export class Project {
  public readonly directory: string;
  private readonly closers: (() => Promise<void>)[] = [];

  public constructor(private readonly given: ProviderDefinition, entry: string, private readonly surroundings: Surroundings) {
    this.directory = dirname(entry);
  }

  /** The type's key in the spec's options, and those options. There are none for a resource that has its own schema. */
  public sourceOf(key: string): { name: string; api: OpenApiOptions; own: JsonSchema } | undefined {
    const resource = this.given.resources?.[key];
    if (!isOpenApiResource(resource)) return undefined;
    const own = resource.api.types[resource.type] as object as JsonSchema;
    return own?.schema === undefined ? { name: resource.type, api: resource.api, own } : undefined;
  }

  public optionsOf(key: string, correction: Correction): JsonSchema {
    const { name, api } = this.sourceOf(key)!;
    return withCorrections(api, { [name]: correction }).types[name] as object as JsonSchema;
  }

  /** `operations` take the place of the type's own. It sends no request. */
  public async open(key: string, correction: Correction, operations: Partial<HttpSpec> = {}): Promise<OpenType> {
    const { given, directory, surroundings: { baseUrl, config, timeoutSeconds, wire } } = this;
    const { name, api: all } = this.sourceOf(key)!;
    const api = readApi(all, [name], directory, { [name]: correction });
    const { settings } = api.types[name];
    const http = { read_after_create_seconds: INNER_LAG_SECONDS, ...settings.handler.http, ...operations, base_url: baseUrl } as HttpSpec;
    const types = dict([[name, { ...api.types[name], settings: { ...settings, retries: 0, adopt_existing: false, handler: { http } } }]]);
    const definition = withApi({ ...given, resources: { [key]: given.resources![key] } }, { ...api, types });
    const connection = new Connection(definition);
    const provider = providerOf(definition, connection);
    const resource = (provider.resources[`${nameOfProvider(definition)}_${key}`] as object as { definition: BuiltDefinition }).definition;
    this.closers.push(() => provider.close());
    await accepted('--config', config, connection.type.shape, (block, call) => provider.configure({ config: block }, call));

    const options = this.optionsOf(key, correction);
    const { shape } = resource.type;
    const say = (error: unknown): string => connection.hide(error instanceof DiagnosticError
      ? render(error.text, { timeLimit: '--timeout' }) || error.summary
      : messageOf(error));
    const step: OpenType['step'] = async (signal, work) => {
      const errors: unknown[] = [];
      const call = wordedCall(callWith(signal, errors), connection, { seconds: timeoutSeconds });
      const { lifecycle, options: rules } = await resource.handler.openConfigured({}, call);
      const reporter = { warn: (): void => undefined, fail: (error: unknown): void => void errors.push(error) };
      wire.take();
      // Each engine stands for a run of its own, since a run never deletes what it has created.
      const value = await work(new StepwiseReconciler(lifecycle, { ...rules, run: Run.alone() }, reporter))
        .catch((error: unknown) => void errors.push(error));
      return { value: value as never, error: errors.length > 0 ? say(errors[0]) : undefined, exchanges: wire.take() };
    };
    const policy = replacePolicy(shape, resource.type.settings);
    return { key, correction, options, shape, http, policy, hints: this.hintsOf(all, options), step };
  }

  public async close(): Promise<void> {
    await Promise.allSettled(this.closers.map((close) => close()));
  }

  private hintsOf({ specFile, overlayFile }: OpenApiOptions, options: JsonSchema): Hints {
    const known = Object.keys(SELECTION);
    const chosen = Object.entries(options).filter(([option]) => known.some((name) => propOf(name) === option));
    const selection = inSnakeCase({ overlayFile, ...Object.fromEntries(chosen) }, known) as object as OpenApiSelection;
    const overlay = selection.overlay_file && resolve(this.directory, selection.overlay_file);
    return loadDocuments(__dirname).readHints(resolve(this.directory, specFile), { ...selection, overlay_file: overlay });
  }
}
