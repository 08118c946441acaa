import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { DiagnosticError } from '../../../core/diagnostic';
import { follow, isSchemaObject } from '../../flatten';
import { JsonSchema } from '../../../core/types';
import { readSchemaFile } from '../schema-file';

export interface Operation {
  readonly method: string;
  readonly path: string;
  readonly definition: JsonSchema;
}

export interface Body {
  readonly contentType: string;
  readonly schema: unknown;
}

const MAX_HOPS = 32;
const FORM = 'application/x-www-form-urlencoded';
/** Best first. */
const CONTENT_TYPES = [
  /^application\/merge-patch\+json/,
  /^application\/json\s*(;|$)/,
  /^(?!.*-patch).*json/,
  /^\*\/\*/,
  /urlencoded/,
  /json/,
];

let last: { version: string; spec: Spec } | undefined;

/** Several types usually come from one spec, and a large one takes seconds to parse. */
export function readSpec(file: string): Spec {
  const stats = statSync(file, { throwIfNoEntry: false });
  const version = JSON.stringify([resolve(file), stats?.ctimeMs, stats?.size]);
  if (last?.version !== version) last = { version, spec: new Spec(readSchemaFile(file), file) };
  return last.spec;
}

/** OpenAPI 3.0 and 3.1 and Swagger 2, read alike. */
export class Spec {
  public readonly paths: readonly string[];

  public constructor(public readonly root: JsonSchema, file: string) {
    if (!(root.openapi ?? root.swagger) || !isSchemaObject(root.paths)) {
      throw new DiagnosticError(`${file} is not an OpenAPI spec`, 'It needs `openapi` (or `swagger`) and `paths`.');
    }
    this.paths = Object.keys(this.resolve(root.paths)).filter((path) => path.startsWith('/'));
  }

  public operation(method: string, path: string): Operation | undefined {
    const item = this.resolve(this.resolve(this.root.paths)[path]);
    if (!isSchemaObject(item[method.toLowerCase()])) return undefined;
    const own = this.resolve(item[method.toLowerCase()]);
    return { method, path, definition: { ...own, parameters: [own.parameters ?? [], item.parameters ?? []].flat() } };
  }

  public parameters({ definition }: Operation, place: string): JsonSchema[] {
    return (definition.parameters as unknown[]).map((parameter) => this.resolve(parameter)).filter((parameter) => parameter.in === place);
  }

  public request(operation: Operation): Body | undefined {
    const [body] = this.parameters(operation, 'body');
    if (body) {
      const consumes = [operation.definition.consumes ?? this.root.consumes ?? []].flat().filter((type) => typeof type === 'string');
      return { contentType: bestOf(consumes) ?? 'application/json', schema: body.schema };
    }
    const fields = this.parameters(operation, 'formData').filter((field) => typeof field.name === 'string');
    if (fields.length > 0) {
      const properties = Object.fromEntries(fields.map((field) => [field.name, field]));
      return { contentType: FORM, schema: { properties, required: fields.filter((field) => field.required).map((field) => field.name) } };
    }
    const content = this.resolve(this.resolve(operation.definition.requestBody).content);
    const offered = Object.keys(content);
    const contentType = bestOf(offered);
    if (contentType) return { contentType, schema: this.resolve(content[contentType]).schema };
    if (offered.length === 0) return undefined;
    throw new DiagnosticError(
      `${operation.method} ${operation.path} takes neither JSON nor a form`,
      `It takes ${offered.join(', ')}. Name another operation, or write a handler for this type.`,
    );
  }

  /** The schema of a successful response. A 202 describes the job, and not the object. */
  public response(operation: Operation | undefined): unknown {
    const responses = this.resolve(operation?.definition.responses);
    const successes = Object.keys(responses).filter((status) => status.startsWith('2'));
    return (successes.length > 0 ? successes : ['default']).filter((status) => status !== '202').map((status) => {
      const response = this.resolve(responses[status]);
      const content = this.resolve(response.content);
      return response.schema ?? this.resolve(content[bestOf(Object.keys(content)) ?? '']).schema;
    }).find((schema) => schema !== undefined);
  }

  /** The media types of successful responses. */
  public responseTypes(operation: Operation | undefined): string[] {
    if (!operation) return [];
    const successes = Object.entries(this.resolve(operation.definition.responses)).filter(([status]) => status.startsWith('2'));
    const produces = [operation.definition.produces ?? this.root.produces ?? []].flat().filter((type) => typeof type === 'string');
    return [...produces, ...successes.flatMap(([, response]) => Object.keys(this.resolve(this.resolve(response).content)))];
  }

  public givesLocation({ definition }: Operation): boolean {
    return Object.entries(this.resolve(definition.responses)).some(([status, response]) =>
      status === '202' || Object.keys(this.resolve(this.resolve(response).headers)).some((name) => /^location$/i.test(name)));
  }

  private resolve(start: unknown): JsonSchema {
    let node = start;
    for (let hops = 0; hops < MAX_HOPS && isSchemaObject(node) && typeof node.$ref === 'string'; hops++) {
      node = follow(node.$ref, this.root);
    }
    return isSchemaObject(node) ? node : {};
  }
}

function bestOf(offered: readonly string[]): string | undefined {
  return CONTENT_TYPES.map((pattern) => offered.find((type) => pattern.test(type))).find(Boolean);
}
