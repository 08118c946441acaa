/* Reads the output of `terraform providers schema -json`. */
import { readFileSync } from 'node:fs';
import { dict, mapValues } from '../../../core/json';
import { Attribute, Nested, Schema } from '../../../protocol/schema';
import { Type } from '../../../protocol/value';
import { isSchemaObject } from '../../../schema/flatten';
import { loadDocuments } from '../../../schema/load-documents';
import { Address } from '../project';

type Table<T> = Readonly<Record<string, T>>;

interface Described {
  readonly description?: string;
  readonly deprecated?: boolean;
  readonly deprecation_message?: string;
}

interface PrintedAttribute extends Described, Pick<Attribute, 'required' | 'optional' | 'computed' | 'sensitive'> {
  readonly type?: Type;
  readonly nested_type?: { readonly nesting_mode: Nested['nesting']; readonly attributes?: Table<PrintedAttribute> };
  readonly write_only?: boolean;
}

interface PrintedBlock extends Described {
  readonly attributes?: Table<PrintedAttribute>;
  readonly block_types?: Table<{ nesting_mode: Nested['nesting']; block: PrintedBlock; min_items?: number; max_items?: number }>;
}

export interface PrintedSchema {
  readonly version?: number;
  readonly block?: PrintedBlock;
}

export interface PrintedFunction extends Described {
  readonly summary?: string;
  readonly return_type: Type;
  readonly parameters?: readonly { name: string; type: Type; description?: string; is_nullable?: boolean }[];
  readonly variadic_parameter?: { readonly name: string };
}

export interface PrintedIdentity {
  readonly version?: number;
  readonly attributes?: Table<{ readonly type: Type; readonly optional_for_import?: boolean }>;
}

export interface Original {
  readonly provider?: PrintedSchema;
  readonly resource_schemas?: Table<PrintedSchema>;
  readonly data_source_schemas?: Table<PrintedSchema>;
  readonly ephemeral_resource_schemas?: Table<PrintedSchema>;
  readonly action_schemas?: Table<PrintedSchema>;
  readonly functions?: Table<PrintedFunction>;
  readonly resource_identity_schemas?: Table<PrintedIdentity>;
}

/** The provider that has this address, or else the only one that has its name. */
export function readOriginal(file: string, { source, name }: Address): Original {
  const document = loadDocuments(__dirname).parseDocument(readFileSync(file), file);
  const { format_version: format, provider_schemas: providers } = isSchemaObject(document) ? document : dict();
  if (!isSchemaObject(providers) || !Object.values(providers).every(isSchemaObject)) {
    throw new Error(`${file} has no provider_schemas. Write it with \`terraform providers schema -json\`, where the provider is in use.`);
  }
  if (!/^[01](\.|$)/.test(String(format))) throw new Error(`${file} has the format_version ${String(format)}. Only 1.x can be read.`);
  const addresses = Object.keys(providers);
  const found = addresses.includes(source) ? [source] : addresses.filter((address) => address.endsWith(`/${name}`));
  if (found.length === 1) return providers[found[0]] as Original;
  throw new Error(`${file} has ${found.length > 0 ? 'several providers' : 'no provider'} named ${name}. `
    + `Give --source the address of the one to replace. The file has: ${addresses.join(', ') || 'none'}.`);
}

export function schemaOf({ version = 0, block = {} }: PrintedSchema): Schema {
  const blocks = mapValues(block.block_types ?? {}, ({ nesting_mode: nesting, min_items: minItems, max_items: maxItems, ...inner }) => {
    const { attributes, description, deprecation } = schemaOf(inner);
    const need = minItems ? { required: true } : { optional: true };
    return { type: { nesting, attributes }, description, deprecation, isBlock: true, minItems, maxItems, ...need };
  });
  return { version, ...about(block), attributes: { ...mapValues(block.attributes ?? {}, attributeOf), ...blocks } };
}

function attributeOf(printed: PrintedAttribute): Attribute {
  const { nested_type: nested, required, optional, computed, sensitive, write_only: writeOnly } = printed;
  const type = nested ? { nesting: nested.nesting_mode, attributes: mapValues(nested.attributes ?? {}, attributeOf) } : printed.type;
  return { type: type as Attribute['type'], ...about(printed), required, optional, computed, sensitive, writeOnly };
}

/** Terraform leaves out the text of a deprecation, unless it is recent. */
function about({ description = '', deprecated, deprecation_message: message = '' }: Described): Omit<Schema, 'attributes'> {
  return { description, deprecation: deprecated ? message : undefined };
}
