import { withBigints } from './bigints';
import { configType } from './definition';
import { openMethod, RawContext, reportRefinements, warnedBlock, withoutClient } from './method';
import { ProviderDefinition } from '../provider';
import { DiagnosticError, fix, paragraphs } from '../../core/diagnostic';
import { dict, JsonObject } from '../../core/json';
import { toPlain } from '../../core/json-plain';
import { ClientSource, unknownConfigError } from '../../handlers/in-process/handler';
import { Secrets } from '../../handlers/in-process/secrets';
import { isKnown, toJson } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { DefinedType } from '../../resources/typed/definitions';
import { desiredIn } from '../../resources/typed/plan';
import { secretsIn } from '../../resources/typed/real';

const CONNECT_LATER = fix('definition', 'If the server need not exist yet in a plan, have the client connect when a method first uses it.');

/** The provider block of one run, and the client that the author's `configure` creates from it. */
export class Connection implements ClientSource {
  public readonly type: DefinedType;
  public readonly secrets = new Secrets();
  /** In the schema's names, with its defaults. It is `undefined` until Terraform has given all of it. */
  public config?: JsonObject;
  /** The same as ordinary values. */
  public plainConfig?: Readonly<Record<string, unknown>>;
  private connecting?: Promise<unknown>;
  private readonly closing = new AbortController();

  public constructor(private readonly definition: ProviderDefinition) {
    this.type = configType(definition);
  }

  /** Terraform starts a process for each provider block, and configures it once. */
  public configure(attributes: Attributes): void {
    const desired = desiredIn(this.type.shape, attributes);
    this.config = isKnown(desired) ? toJson(desired) as JsonObject : undefined;
    this.plainConfig = this.config && toPlain(this.config) as Record<string, unknown>;
    this.connecting = undefined;
    for (const property of this.type.shape.properties) {
      const texts = secretsIn({ ...this.type.shape, properties: [property] }, this.config);
      for (const secret of texts) this.secrets.add(secret, `the provider's ${property.attribute}`);
    }
  }

  /** The arguments that a secret can refer to. */
  public get texts(): Record<string, string> {
    return dict(Object.entries(this.config ?? {}).filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
  }

  public get isKnown(): boolean {
    return this.config !== undefined;
  }

  /** Runs the author's `configure`, once the provider block is known. Terraform shows what `call` reports at that block. */
  public async connect(call: Call): Promise<void> {
    if (!this.config) return;
    this.connecting = this.newClient(this.config, call);
    await this.connecting.catch((error: unknown) => call.fail(error));
  }

  public client(): Promise<unknown> {
    return this.connecting ?? Promise.reject(unknownConfigError());
  }

  public hide(text: string): string {
    return this.secrets.hide(text);
  }

  public async close(): Promise<void> {
    this.closing.abort();
    try {
      await this.connecting?.then((client) => this.definition.close?.(client), () => undefined);
    } catch (error) {
      throw new Error(this.hide(String(error)), { cause: error });
    }
  }

  private async newClient(config: JsonObject, call: Call): Promise<unknown> {
    const { type, definition } = this;
    const faults: unknown[] = [];
    await reportRefinements(type, definition.config ?? {}, config, this, { ...call, fail: (error) => void faults.push(error) });
    faults.slice(0, -1).forEach((fault) => call.fail(fault));
    if (faults.length > 0) throw faults.at(-1);
    const given = withBigints(type.schema, toPlain(config));
    if (!definition.configure) return given;
    let client: unknown;
    const run = async ({ log, warn, addSecret }: RawContext): Promise<void> => {
      client = await definition.configure?.(given, { signal: this.closing.signal, log, warn, addSecret });
    };
    const owner = { ...type, source: withoutClient(this), block: warnedBlock(type) };
    try {
      await openMethod(owner, { event: 'read', desired: config, run }, call).read({ alias: 'configure', desired: config });
    } catch (error) {
      throw error instanceof DiagnosticError ? new DiagnosticError(error.summary, paragraphs(error.text, CONNECT_LATER)) : error;
    }
    return client;
  }
}
