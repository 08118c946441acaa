import { follow, isOn, isSchemaObject } from './flatten';
import { JsonSchema } from '../settings/types';
import { orElse } from '../core/or-else';

/** What is secret somewhere within a schema, through any `$ref`. */
export interface Secrets {
  readonly found: boolean;
  /** The names of `writeOnly` properties, at any depth. */
  readonly writeOnly: readonly string[];
}

interface Scan {
  found: boolean;
  readonly writeOnly: string[];
  readonly references: string[];
}

export function marksSecret({ writeOnly, format, 'x-sensitive': sensitive }: JsonSchema): boolean {
  return isOn(sensitive) || (isOn(writeOnly) && sensitive !== false) || format === 'password';
}

/** Finds the secrets in values that have no attributes of their own. Each `$ref` is scanned once, as a spec has thousands. */
export class SecretFinder {
  private readonly scans = new Map<string, Scan>();

  public constructor(private readonly root: JsonSchema) {}

  public within(schema: JsonSchema): Secrets {
    const all = [this.scan(schema)];
    const references = new Set(all[0].references);
    for (const reference of references) {
      const scan = this.scans.get(reference) ?? this.scan(this.target(reference));
      this.scans.set(reference, scan);
      all.push(scan);
      scan.references.forEach((next) => references.add(next));
    }
    return { found: all.some(({ found }) => found), writeOnly: [...new Set(all.flatMap(({ writeOnly }) => writeOnly))] };
  }

  private scan(schema: unknown): Scan {
    const scan: Scan = { found: false, writeOnly: [], references: [] };
    const nodes = new Set([schema]);
    for (const node of nodes) {
      if (typeof node !== 'object' || node === null) continue;
      Object.values(node).forEach((child) => nodes.add(child));
      if (!isSchemaObject(node)) continue;
      scan.found ||= marksSecret(node);
      if (typeof node.$ref === 'string') scan.references.push(node.$ref);
      const properties = Object.entries(isSchemaObject(node.properties) ? node.properties : {});
      scan.writeOnly.push(...properties.filter(([, property]) => this.isWriteOnly(property)).map(([name]) => name));
    }
    return scan;
  }

  private isWriteOnly(schema: unknown): boolean {
    if (!isSchemaObject(schema)) return false;
    const target = typeof schema.$ref === 'string' ? this.target(schema.$ref) : undefined;
    return isOn(schema.writeOnly) || (isSchemaObject(target) && isOn(target.writeOnly));
  }

  private target(reference: string): unknown {
    // What cannot be followed may be text in an example.
    return orElse(undefined, () => follow(reference, this.root));
  }
}
