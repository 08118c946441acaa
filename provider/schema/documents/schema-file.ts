import { dirname, resolve } from 'node:path';
import { readDocument } from './parse';
import { DiagnosticError } from '../../core/diagnostic';
import { isSchemaObject } from '../flatten';
import { JsonSchema } from '../../core/types';

/** Where the files that a document refers to are put. */
const FILES = 'x-files';

/** A document with every `$ref` to another file turned into one within it. URLs are never fetched. */
export function readSchemaFile(file: string): JsonSchema {
  const pointers = new Map([[resolve(file), '#']]);
  const others: Record<string, unknown> = {};

  function pointerTo(target: string): string {
    const known = pointers.get(target);
    if (known) return known;
    const key = String(pointers.size);
    pointers.set(target, `#/${FILES}/${key}`);
    others[key] = load(target);
    return `#/${FILES}/${key}`;
  }

  function load(source: string): unknown {
    const document = readDocument(source);
    const seen = new Set<unknown>();
    const visit = (node: unknown): void => {
      // A YAML alias makes one node appear in several places.
      if (typeof node !== 'object' || node === null || seen.has(node)) return;
      seen.add(node);
      const holder = node as Record<string, unknown>;
      if (typeof holder.$ref === 'string' && !/^[a-z][a-z0-9+.-]+:/i.test(holder.$ref)) {
        const [location, fragment = ''] = holder.$ref.split('#');
        holder.$ref = pointerTo(location ? resolve(dirname(source), decodeURIComponent(location)) : source) + fragment;
      }
      Object.entries(holder).forEach(([key, child]) => key !== 'example' && key !== 'examples' && visit(child));
    };
    visit(document);
    return document;
  }

  const root = load(resolve(file));
  if (!isSchemaObject(root)) throw new DiagnosticError(`${file} holds no schema`, 'It must be one JSON or YAML object.');
  return pointers.size > 1 ? { ...root, [FILES]: others } : root;
}
