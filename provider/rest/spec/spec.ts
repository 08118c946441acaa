import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { withOverlay } from './overlay';
import { DiagnosticError } from '../../core/diagnostic';
import { follow, isSchemaObject } from '../../schema/flatten';
import { JsonSchema } from '../../settings/types';
import { resolveReferences } from '../../schema/references';
import { readSource } from '../../schema/documents/schema-file';

export interface Operation {
  readonly method: string;
  readonly path: string;
  readonly definition: JsonSchema;
  /** A read that the spec lacks, and that the list stands in for. */
  readonly isInList?: boolean;
}

/** The operations that manage one type. */
export interface Found {
  readonly create: Operation;
  readonly read?: Operation;
  readonly update?: Operation;
  readonly delete?: Operation;
  /** The path of one object. Its last parameter is the ID, and the others are parents. */
  readonly itemPath: string;
  /** The path alone names the object, and create writes it whether or not it exists. */
  readonly isSingleton?: boolean;
  /** Several objects share the path, and delete repeats the values that create sent. */
  readonly isNamedByBody?: boolean;
}

const MAX_HOPS = 32;
/** Best first. */
const CONTENT_TYPES = [
  /^application\/merge-patch\+json/,
  /^application\/json\s*(;|$)/,
  /^(?!.*-patch).*json/,
  /^\*\/\*/,
  /urlencoded/,
  /json/,
];

/** By the paths of the spec and its overlay. */
const parsed = new Map<string, { version: string; spec: Spec }>();

/** Several types usually come from one spec, and a large one takes seconds to parse. */
export function readSpec(file: string, overlayFile?: string): Spec {
  const version = JSON.stringify([file, overlayFile ?? []].flat().map((name) => {
    const stats = statSync(name, { throwIfNoEntry: false });
    return [resolve(name), stats?.ctimeMs, stats?.size];
  }));
  const key = JSON.stringify([file, overlayFile ?? []].flat().map((name) => resolve(name)));
  let last = parsed.get(key);
  if (last?.version !== version) {
    const source = readSource(file);
    const value = overlayFile === undefined ? source.value : withOverlay(source.value, overlayFile);
    last = { version, spec: new Spec(resolveReferences({ ...source, value }, readSource), file) };
    parsed.set(key, last);
  }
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
    const parameters = [own.parameters ?? [], item.parameters ?? []].flat();
    return { method, path, definition: { servers: item.servers, ...own, parameters } };
  }

  public parameters({ definition }: Operation, place: string): JsonSchema[] {
    return (definition.parameters as unknown[]).map((parameter) => this.resolve(parameter)).filter((parameter) => parameter.in === place);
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

  public givesLocation(operation: Operation): boolean {
    return '202' in this.resolve(operation.definition.responses) || this.namesLocation(operation);
  }

  public namesLocation({ definition }: Operation): boolean {
    return Object.values(this.resolve(definition.responses)).some((response) =>
      Object.keys(this.resolve(this.resolve(response).headers)).some((name) => /^location$/i.test(name)));
  }

  public resolve(start: unknown): JsonSchema {
    let node = start;
    for (let hops = 0; hops < MAX_HOPS && isSchemaObject(node) && typeof node.$ref === 'string'; hops++) {
      node = follow(node.$ref, this.root);
    }
    return isSchemaObject(node) ? node : {};
  }
}

export function bestOf(offered: readonly string[]): string | undefined {
  return CONTENT_TYPES.map((pattern) => offered.find((type) => pattern.test(type))).find(Boolean);
}
