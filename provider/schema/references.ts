import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { plainCopy } from './exact-numbers';
import { isSchemaObject, lookUp, UNRESOLVED } from './flatten';
import { DiagnosticError } from '../core/diagnostic';
import { orElse } from '../core/or-else';
import { JsonSchema } from '../settings/types';

/** A parsed schema or spec, and where it came from. */
export interface SchemaSource {
  readonly value: unknown;
  /** For messages. */
  readonly name: string;
  /** The text that it was parsed from, in which messages find their line. */
  readonly text?: string;
  /** Its own file, or for an inline schema the directory that its paths are relative to. */
  readonly location: { readonly file: string } | { readonly directory: string };
}

type Node = Record<string, unknown>;

interface Document {
  readonly source: SchemaSource;
  readonly url: string;
  /** Up to draft 7, an `$id` beside a `$ref` is ignored. */
  readonly isOldDraft: boolean;
  readonly idKeyword: string;
  lines?: Map<string, number>;
}

interface Target {
  readonly node: unknown;
  readonly pointer: string;
  readonly resource: Resource;
}

/** A document, or a part of one that has an `$id`. The references within it are relative to it. */
interface Resource {
  readonly node: unknown;
  readonly pointer: string;
  readonly url: string;
  readonly document: Document;
  readonly anchors: Map<string, Target>;
  readonly dynamicAnchors: Map<string, Target>;
}

interface Reference {
  readonly holder: Node;
  readonly keyword: '$ref' | '$dynamicRef';
  readonly text: string;
  readonly resource: Resource;
}

/** Where the files that a document refers to are put. */
const FILES = 'x-files';

/** Keywords that hold a user's values, in which `$ref` and `$id` mean nothing. */
const DATA = new Set(['const', 'default', 'enum', 'example', 'examples', 'x-server-default']);

/** Keywords of JSON Schema and OpenAPI whose keys are names, and so may be spelt like any keyword. */
const NAME_MAPS = new Set([
  'properties', 'patternProperties', 'dependentSchemas', 'dependencies', '$defs', 'definitions',
  'schemas', 'responses', 'parameters', 'requestBodies', 'headers', 'pathItems', 'securitySchemes',
]);

/**
 * A copy of the document in which every `$ref` is a JSON pointer from the root, with the files that it refers to folded in.
 * URLs are never fetched. A reference that leads nowhere points at its error, which `follow` throws: specs have many that no type needs.
 */
export function resolveReferences(source: SchemaSource, read: (file: string) => SchemaSource): JsonSchema {
  if (isSchemaObject(source.value)) return new Resolver(source, read).result();
  throw new DiagnosticError(`There is no schema in ${source.name}`, 'It must be one JSON or YAML object.');
}

class Resolver {
  private readonly resources = new Map<string, Resource>();
  private readonly resourceAt = new Map<unknown, Resource>();
  private readonly exact = new Map<unknown, JsonSchema>();
  private readonly visited = new Set<unknown>();
  private readonly references = new Map<Node, Reference[]>();
  private readonly files: unknown[] = [];
  private readonly root: Resource;

  public constructor(source: SchemaSource, private readonly read: (file: string) => SchemaSource) {
    this.root = this.add(source, '#');
  }

  public result(): JsonSchema {
    const targets = new Map<Reference, Target>();
    // A reference may name the `$id` of a file that only a later one brings in.
    for (let known = -1; known < targets.size;) {
      known = targets.size;
      for (const references of this.references.values()) {
        for (const reference of references) {
          const target = targets.has(reference) ? undefined : this.find(reference);
          if (!target) continue;
          targets.set(reference, target);
          this.visit(target.node, target.pointer, target.resource);
        }
      }
    }
    const faults: Node[] = [];
    for (const reference of [...this.references.values()].flat()) {
      const target = targets.get(reference);
      const pointer = target?.pointer ?? `#/${UNRESOLVED}/${faults.push({ [UNRESOLVED]: this.faultOf(reference) }) - 1}`;
      if (reference.keyword === '$ref') reference.holder.$ref = pointer;
      else this.replaceDynamic(reference, target, pointer);
    }
    const root = this.root.node as Node;
    if (this.files.length > 0) root[FILES] = Object.fromEntries(this.files.map((file, index) => [index + 1, file]));
    if (faults.length > 0) root[UNRESOLVED] = Object.fromEntries(faults.entries());
    return root;
  }

  private add(source: SchemaSource, pointer: string): Resource {
    const { location } = source;
    const url = pathToFileURL('file' in location ? resolve(location.file) : join(resolve(location.directory), '/')).href;
    const node = plainCopy(source.value, source.name, this.exact);
    const dialect = isSchemaObject(node) && typeof node.$schema === 'string' ? node.$schema : '';
    const document = { source, url, isOldDraft: /draft-0[3-7]/.test(dialect), idKeyword: /draft-0[34]/.test(dialect) ? 'id' : '$id' };
    const file = this.register(node, pointer, url, document);
    this.visit(node, pointer, file);
    const resource = this.resourceAt.get(node) ?? file;
    this.resources.set(url, resource);
    return resource;
  }

  private register(node: unknown, pointer: string, url: string, document: Document): Resource {
    const resource = { node, pointer, url, document, anchors: new Map(), dynamicAnchors: new Map() };
    if (!this.resources.has(url)) this.resources.set(url, resource);
    this.resourceAt.set(node, resource);
    return resource;
  }

  private visit(value: unknown, pointer: string, outer: Resource): void {
    if (typeof value !== 'object' || value === null || this.visited.has(value)) return;
    this.visited.add(value);
    const node = value as Node;
    const resource = this.identify(node, pointer, outer);
    this.collect(node, resource);
    Object.assign(node, this.exact.get(node));
    for (const key of Object.keys(node)) {
      const child = node[key];
      if (typeof child !== 'object' || child === null || DATA.has(key)) continue;
      const below = `${pointer}/${escapeStep(key)}`;
      if (NAME_MAPS.has(key) && isSchemaObject(child)) {
        // Specs are often split as `schemas: { $ref: schemas.yaml }`.
        this.collect(child, resource);
        for (const name of Object.keys(child)) this.visit(child[name], `${below}/${escapeStep(name)}`, resource);
      } else {
        this.visit(child, below, resource);
      }
    }
  }

  private collect(holder: Node, resource: Resource): void {
    if ((typeof holder.$ref !== 'string' && typeof holder.$dynamicRef !== 'string') || this.references.has(holder)) return;
    const keywords = (['$ref', '$dynamicRef'] as const).filter((keyword) => typeof holder[keyword] === 'string');
    this.references.set(holder, keywords.map((keyword) => ({ holder, keyword, text: holder[keyword] as string, resource })));
  }

  /** Notes the names that a schema gives itself, and removes them, since a validator would read pointers as relative to an `$id`. */
  private identify(node: Node, pointer: string, outer: Resource): Resource {
    const { document } = outer;
    const [id, anchor, dynamicAnchor] = [document.idKeyword, '$anchor', '$dynamicAnchor'].map((keyword) => {
      const name = node[keyword];
      if (typeof name !== 'string') return undefined;
      delete node[keyword];
      return name;
    });
    if (id === undefined && anchor === undefined && dynamicAnchor === undefined) return outer;
    const isIgnored = document.isOldDraft && typeof node.$ref === 'string' && node !== outer.node;
    const [address, fragment] = split(isIgnored ? '' : id ?? '');
    const url = address ? absolute(address, outer.url) : undefined;
    const resource = url ? this.register(node, pointer, url, document) : outer;
    const target = { node, pointer, resource };
    for (const name of [unescape(fragment), anchor, dynamicAnchor]) {
      if (name && !resource.anchors.has(name)) resource.anchors.set(name, target);
    }
    if (dynamicAnchor) resource.dynamicAnchors.set(dynamicAnchor, target);
    return resource;
  }

  private find({ text, resource }: Reference): Target | undefined {
    const [address, fragment] = split(text);
    // People write pointers from the top of the file, also below an `$id`.
    if (!address) return this.within(resource, fragment) ?? this.within(this.resources.get(resource.document.url), fragment);
    return this.within(this.open(address, resource), fragment);
  }

  /** Finds the schema whose `$id` is this address, or else loads the file. A file's neighbours are found even when its `$id` is a URL. */
  private open(address: string, { url, document }: Resource): Resource | undefined {
    for (const candidate of [absolute(address, url), absolute(address, document.url)]) {
      const known = this.resources.get(candidate ?? '');
      if (known) return known;
      const file = fileAt(candidate);
      if (file === undefined || !existsSync(file)) continue;
      const loaded = this.resources.get(pathToFileURL(file).href);
      if (loaded) return loaded;
      const added = this.add(this.read(file), `#/${FILES}/${this.files.length + 1}`);
      this.files.push(added.node);
      return added;
    }
    return undefined;
  }

  private within(start: Resource | undefined, fragment: string): Target | undefined {
    if (!start) return undefined;
    // The slashes of a pointer may be percent-encoded too.
    const path = /^%2f/i.test(fragment) ? fragment.replace(/%2f/gi, '/') : fragment;
    if (path !== '' && !path.startsWith('/')) return start.anchors.get(unescape(path));
    let { node } = start;
    let resource = start;
    for (const step of path.split('/').slice(1)) {
      node = lookUp(node, step);
      if (typeof node === 'object') resource = this.resourceAt.get(node) ?? resource;
    }
    return node === undefined ? undefined : { node, pointer: start.pointer + path, resource };
  }

  /** Under `then`, the target checks the value and leaves the attribute's type as it is, which state depends on. */
  private replaceDynamic({ holder, text }: Reference, first: Target | undefined, pointer: string): void {
    const name = unescape(split(text)[1]);
    const outermost = this.root.dynamicAnchors.get(name);
    const isDynamic = first?.resource.dynamicAnchors.has(name);
    const rivals = isDynamic ? [...this.resourceAt.values()].filter(({ dynamicAnchors }) => dynamicAnchors.has(name)) : [];
    // Its target depends on the way by which a value reaches it, so no pointer can stand for it.
    if (rivals.length > 1 && !outermost) return;
    delete holder.$dynamicRef;
    const check = { if: {}, then: { $ref: isDynamic && outermost ? outermost.pointer : pointer } };
    holder.allOf = [...Array.isArray(holder.allOf) ? holder.allOf : [], check];
  }

  /** Describes a reference that leads nowhere. */
  private faultOf({ keyword, text, resource }: Reference): { summary: string; detail: string } {
    const [address, fragment] = split(text);
    const { document } = resource;
    const line = lineOf(document, text);
    const subject = `The ${keyword} "${text}" in ${document.source.name}${line ? ` (line ${line})` : ''}`;
    if (!address || this.open(address, resource)) {
      const detail = fragment.startsWith('/')
        ? 'Point it at a part of the schema, as in "#/$defs/name".'
        : `No schema there has the $anchor "${fragment}". Add it, or write a pointer, as in "#/$defs/name".`;
      return { summary: `${subject} leads nowhere`, detail };
    }
    return {
      summary: `${subject} leads nowhere`,
      detail: fileAt(absolute(address, document.url))
        ? `Cannot read ${address}: there is no such file. Check the path, which is relative to the file that holds it.`
        : 'No schema has that $id, and URLs are never fetched. Save that schema in a file, and refer to it by its path.',
    };
  }
}

function split(reference: string): [address: string, fragment: string] {
  const at = reference.indexOf('#');
  return at < 0 ? [reference, ''] : [reference.slice(0, at), reference.slice(at + 1)];
}

function absolute(address: string, base: string): string | undefined {
  // A Windows drive would be read as a scheme.
  return orElse(undefined, () => new URL(/^[a-z]:[\\/]/i.test(address) ? `file:///${address}` : address, base).href);
}

/** A `file:` URL with a host is a network share on Windows, and so is not read. */
function fileAt(url: string | undefined): string | undefined {
  return orElse(undefined, () => (url?.startsWith('file:///') ? fileURLToPath(url.replace(/%(?![\da-f]{2})/gi, '%25')) : undefined));
}

function escapeStep(key: string): string {
  if (/^[\w$.-]*$/.test(key)) return key;
  return encodeURI(Buffer.from(key).toString().replaceAll('~', '~0').replaceAll('/', '~1')).replaceAll('#', '%23');
}

/** The first line that has this reference. */
function lineOf(document: Document, reference: string): number | undefined {
  if (!document.lines) {
    document.lines = new Map();
    for (const [index, line] of (document.source.text ?? '').split(/\r\n?|\n/).entries()) {
      for (const [, double, single, plain] of line.matchAll(/\$(?:ref|dynamicRef)["']?\s*:\s*(?:"([^"]*)"|'([^']*)'|([^\s,}]+))/g)) {
        const text = double ?? single ?? plain;
        if (!document.lines.has(text)) document.lines.set(text, index + 1);
      }
    }
  }
  return document.lines.get(reference);
}
