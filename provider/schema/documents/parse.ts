import { readFileSync } from 'node:fs';
import { parse as parseYaml } from 'yaml';
import { parseJson } from '../../core/json-parse';
import { messageOf, DiagnosticError } from '../../core/diagnostic';
import { decodeText } from '../../core/text';

const MAX_DOCUMENT_DEPTH = 256;

export function parseDocument(content: Uint8Array, name: string): unknown {
  try {
    const text = decodeText(content);
    const isJson = /\.json$/i.test(name) || (!/\.ya?ml$/i.test(name) && /^\s*[{[]/.test(text));
    if (!isJson) return parseYaml(text.replace(/\r\n?/g, '\n'), { merge: true, uniqueKeys: false, logLevel: 'error' });
    try {
      return JSON.parse(text);
    } catch {
      // Ours names the cause and the line.
      return parseJson(text, MAX_DOCUMENT_DEPTH);
    }
  } catch (error) {
    throw new DiagnosticError(`Cannot parse ${name}`, messageOf(error));
  }
}

export function readDocument(file: string): unknown {
  let content: Buffer;
  try {
    content = readFileSync(file);
  } catch (error) {
    throw new DiagnosticError(`Cannot read ${file}`, `${messageOf(error)}. Check the path.`);
  }
  return parseDocument(content, file);
}
