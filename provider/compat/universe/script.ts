import { resolve } from 'node:path';
import { SCRIPT_NAMES } from './schema';
import { JsonObject, record } from '../../core/json';
import { DiagnosticError } from '../../core/diagnostic';
import { GONE } from '../../handlers/handler';
import { Report, UniverseHandler } from '../../handlers/universe';
import { OBJECT } from '../../engine/kinds';
import { Lifecycle } from '../../engine/lifecycle';
import { Runner } from '../../engine/open';
import { Attributes } from '../../protocol/value';
import { CodeFiles } from '../../handlers/code-files';
import { CommandResolver } from '../../handlers/command-resolver';

/** Keeps the ID apart, since a config may have a key `id` of its own. */
const apart: Report = (_event, config, id) => ({ id, config });

/** `executor`, `script` and `id_key`. An empty one is not set. */
export function scriptArguments(typeName: string, resource: Attributes, provider: Attributes): string[] {
  return SCRIPT_NAMES.map((name) => {
    const value = resource[name] || provider[name];
    if (typeof value === 'string' && value !== '') return value;
    throw new DiagnosticError(`${typeName} has no ${name}`, `Set ${name} on the resource or on its provider. It has no default.`, [name]);
  });
}

export function checkIdKey({ id_key: key }: Attributes): void {
  if (typeof key !== 'string' || key === '' || !/^\s*$|[=\0]/.test(key)) return;
  throw new DiagnosticError(
    'The id_key cannot name a variable',
    'The script gets the ID in a variable of that name. Choose another.',
    ['id_key'],
  );
}

/** A resource's script, behind the lifecycle. Each event gives the config to store. */
export class Script {
  /** The same for an object and its replacement. */
  public readonly lineage: string;
  private readonly lifecycle: Lifecycle;
  private readonly idKey: string;

  public constructor(typeName: string, resource: Attributes, provider: Attributes, runner: Runner) {
    const [executor, script, idKey] = scriptArguments(typeName, resource, provider);
    const spec = { exec: [executor, resolve(script)], environment: { executor, script }, id_key: idKey };
    const handler = new UniverseHandler(spec, {}, new CommandResolver(process.cwd(), new CodeFiles(), runner.provider), apart);
    this.lineage = JSON.stringify([typeName, spec]);
    this.idKey = idKey;
    this.lifecycle = new Lifecycle(handler, {
      name: typeName,
      kind: OBJECT,
      signal: runner.signal,
      log: (text) => runner.log(text, typeName),
      hidden: () => [],
    });
  }

  public async create(desired: JsonObject): Promise<{ id: string; config: JsonObject }> {
    const reply = await this.lifecycle.change('create', { desired }) as JsonObject;
    return { id: String(reply.id), config: this.configIn(reply, desired) };
  }

  public async read(id: string, desired: JsonObject): Promise<JsonObject | undefined> {
    const reply = await this.lifecycle.read({ id, desired });
    return reply === GONE ? undefined : this.configIn(reply as JsonObject, desired);
  }

  public async update(id: string, desired: JsonObject): Promise<JsonObject> {
    return this.configIn(await this.lifecycle.change('update', { id, desired }) as JsonObject, desired);
  }

  public delete(id: string, desired: JsonObject): Promise<void> {
    return this.lifecycle.delete({ id, desired });
  }

  /** The ID stays only where the user wrote it, or the two configs would differ for ever. */
  private configIn(reply: JsonObject, sent: JsonObject): JsonObject {
    return record(Object.entries(reply.config as JsonObject).filter(([key]) => key !== this.idKey || key in sent));
  }
}
