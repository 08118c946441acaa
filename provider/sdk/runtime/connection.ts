import { withBigints } from './bigints';
import { configType } from './definition';
import { refinementFaults } from './refinements';
import { ProviderDefinition } from '../provider';
import { JsonObject } from '../../core/json';
import { toPlain } from '../../core/json-plain';
import { ClientSource, unknownConfigError } from '../../handlers/in-process/handler';
import { Secrets } from '../../handlers/in-process/secrets';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes } from '../../protocol/value';
import { DefinedType } from '../../resources/typed/definitions';
import { locateFault } from '../../resources/typed/fault-location';
import { desiredIn } from '../../resources/typed/plan';
import { secretsIn } from '../../resources/typed/real';

/** The provider block of one run, and the client that the author's `configure` creates from it. */
export class Connection implements ClientSource {
  public readonly type: DefinedType;
  public readonly secrets = new Secrets();
  /** In the schema's names, with its defaults. It is `undefined` until Terraform has given all of it. */
  public config?: JsonObject;
  private connecting?: Promise<unknown>;
  private readonly closing = new AbortController();

  public constructor(private readonly definition: ProviderDefinition) {
    this.type = configType(definition);
  }

  /** Terraform starts a process for each provider block, and configures it once. */
  public configure(attributes: Attributes): void {
    const desired = desiredIn(this.type.shape, attributes);
    this.config = isKnown(desired) ? toJson(desired) as JsonObject : undefined;
    this.connecting = undefined;
    for (const property of this.type.shape.properties) {
      const texts = secretsIn({ ...this.type.shape, properties: [property] }, this.config).flatMap((text) => [text, ...passwordIn(text)]);
      for (const secret of texts) this.secrets.add(secret, `the provider's ${property.attribute}`);
    }
  }

  public get isKnown(): boolean {
    return this.config !== undefined;
  }

  /** Connects on first use. A failure is cached too, so that a wrong password is not tried again for each resource. */
  public async client(log: (...values: unknown[]) => void): Promise<unknown> {
    const { config, definition } = this;
    if (!config) throw unknownConfigError();
    const connect = async (): Promise<unknown> => {
      const [fault] = await refinementFaults(definition.config ?? {}, this.type.schema, toPlain(config));
      if (fault) throw new Error(`invalid ${locateFault(this.type, fault.path, () => false).name || 'value'}: ${fault.message}`);
      const given = withBigints(this.type.schema, toPlain(config));
      return definition.configure ? definition.configure(given, { signal: this.closing.signal, log }) : given;
    };
    return this.connecting ??= connect();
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
}

/** A client takes a connection string apart, and may then quote the password alone. */
function passwordIn(text: string): string[] {
  try {
    const { password } = new URL(text);
    return password === '' ? [] : [decodeURIComponent(password)];
  } catch {
    return [];
  }
}
