import * as fs from 'node:fs';
import fc from 'fast-check';
import { CHUNK_SIZES, chunksOf, fuzz, soup, unlessRefused } from './support';
import { EVERY, Step } from '../../provider/core/paths';
import { Decimal } from '../../provider/core/decimal';
import { JsonError } from '../../provider/core/json-error';
import { parseJson } from '../../provider/core/json-parse';
import { writeJson } from '../../provider/core/json-write';
import { PROVIDER_SOURCE } from '../../provider/install/mirror';
import { decodeText } from '../../provider/core/text';
import { lineReader } from '../../provider/process/lines';
import { ProcessError } from '../../provider/process/process-error';
import { interpreterOf } from '../../provider/process/interpreter';
import { splitAtMarks } from '../../provider/process/ssh/marks';
import { mirrorWarnings } from '../../provider/install/cli-configuration';
import { updateLockFile } from '../../src/private/install/lock-file';
import { Outputs } from '../../src/private/outputs';
import { Prop } from '../../src/private/prop';
import { escapeTemplate, expressionOf } from '../../src/private/template';
import { satisfies } from '../../src/private/install/version-constraint';
import { here } from '../provider/process/support';

const JSON_PIECES = soup(...'{}[]:,"\\-.e01 \n', '"a"', '"__proto__":', 'null', '\\u00', 'True');

// Few strings of pieces are valid, so half of the inputs are whole documents.
fuzz('JSON is read as JSON.parse reads it', fc.oneof(JSON_PIECES, fc.json({ maxDepth: 4 })), (text) => {
  const value = unlessRefused(() => parseJson(text), (error) => error instanceof JsonError);
  const normal = (json: string) => JSON.parse(json, (_, item) => (item === 0 ? 0 : item));
  if (value !== undefined) expect(normal(writeJson(value))).toEqual(normal(text));
});

fuzz('bytes are text or are refused', fc.array(fc.constantFrom(0, 0x41, 0xff, 0xfe, 0xd8, 0xdc, 0xc3, 0xa9, 0xef, 0xbb, 0xbf)), (bytes) => {
  const text = unlessRefused(() => decodeText(Uint8Array.from(bytes)), ({ message }) => message.endsWith('write it as UTF-8'));
  expect(text ?? '').not.toMatch(/\p{Surrogate}|\ufffd/u);
});

fuzz('text with a byte-order mark survives each encoding', fc.string({ unit: 'grapheme' }), (text) => {
  const marked = `\ufeff${text}`;
  for (const bytes of [Buffer.from(marked), Buffer.from(marked, 'utf16le'), Buffer.from(marked, 'utf16le').swap16()]) {
    expect(decodeText(bytes)).toBe(text);
  }
});

fuzz('a decimal keeps its value, in one spelling', fc.oneof(soup(...'-+.eE0019'), fc.double().map(String)), (text) => {
  const decimal = Decimal.parse(text);
  if (!decimal) return expect(text).not.toMatch(/^-?\d+(\.\d+)?(e[+-]?\d{1,3})?$/i);
  expect(Number(decimal.text) + 0).toBe(Number(text) + 0);
  expect(decimal.text).toMatch(/^(?!-0$)-?(0|[1-9]\d*)(\.\d*[1-9])?$/);
});

const TEMPLATE = soup(...'$%{}"\\\n\ra\ufeff', '${', '%{', '$${');

fuzz('escaped text reads back as itself', TEMPLATE, (text) => {
  const read = escapeTemplate(text).replace(/\$\$\{|%%\{|\$\{("[^"]*")\}|[$%]\{/g, (found, quoted?: string) =>
    (quoted ? JSON.parse(quoted) : found.length === 3 ? found.slice(1) : 'an open sequence'));
  expect(read).toBe(text);
});

fuzz('any template becomes an expression, with its literal text quoted', TEMPLATE, (template) => {
  const expression = expressionOf(template);
  expect(expression).toMatch(/^(".*"|\(.*\))$/s);
  if (!/[$%]\{/.test(template)) expect(JSON.parse(expression)).toBe(template);
});

function stepsOf(path: string): readonly Step[] | undefined {
  let found: readonly Step[] | undefined;
  const refuse = (message: string) => {
    throw new Error(message);
  };
  const outputs = new Outputs({ refuse } as unknown as Prop, (steps) => [{ root: null, steps: found = steps }]);
  unlessRefused(() => outputs.output(path), ({ message }) => message.startsWith('cannot read the output path'));
  return found;
}

fuzz('an output path means the same in brackets', soup(...'ab.[]"\\0\n', '[1]', '[*]', '["a.b"]', '.__proto__'), (path) => {
  const steps = stepsOf(path);
  const bracketed = steps?.map((step) => `[${step === EVERY ? '*' : JSON.stringify(step)}]`);
  if (bracketed) expect(stepsOf(bracketed.join(''))).toEqual(steps);
});

fuzz('a #! line names a program', soup(...' \t\r\n"\'=\\\0', '/usr/bin/env ', '-S', 'sh', '--split-string='), (line) => {
  const argv = unlessRefused(() => interpreterOf('script', Buffer.from(`#!${line}`), 'linux'), (error) => error instanceof ProcessError);
  if (argv) expect(argv[0]).toEqual(expect.any(String));
  else expect(line).toMatch(/^[ \t]*(\s|$)/);
});

fuzz('worker lines do not depend on chunks, and go on after a long one', fc.tuple(soup(...'a\n\ré😀'), CHUNK_SIZES), ([text, sizes]) => {
  const seen: string[] = [];
  chunksOf(Buffer.from(`${text}\n`), sizes).forEach(lineReader((line, _bytes, isCut) => seen.push(isCut ? `long ${line}` : line), 12));
  expect(seen).toEqual(text.split('\n').map((line) => Buffer.from(line))
    .map((bytes) => (bytes.length > 12 ? `long ${bytes.subarray(0, 12)}` : String(bytes))));
});

fuzz('SSH marks do not depend on chunks', fc.tuple(soup('\x1e', '\x1eMK ', '\x1eM', 'K', ' ', 'a', '\n'), CHUNK_SIZES), ([body, sizes]) => {
  const text = `${body}\n`;
  let seen = '';
  chunksOf(Buffer.from(text), sizes).forEach(splitAtMarks('MK', (data) => seen += data, (label) => seen += `<${label}>`));
  expect(seen).toBe(text.replace(new RegExp(`${'\x1e'}MK (.*)\n`, 'g'), '<$1>'));
});

const entry = (source: string, version: string) => `provider "${source}" {\n  version = "${version}"\n}\n`;
const OTHER = entry('registry.terraform.io/hashicorp/null', '3.2.1');
const CONSTRAINT = soup('~>', '>=', '<', '!=', '=', ' ', ',', '.', '1', '3', 'v', '-beta');
const LOCK_FILE = soup(OTHER, entry(PROVIDER_SOURCE, '0.1.0'), entry(PROVIDER_SOURCE, '1.0.0'), entry('__proto__', ''), '# $&\n', '\r\n');

fuzz('a lock file keeps other entries, and settles at once', fc.tuple(LOCK_FILE, CONSTRAINT), ([text, version]) => {
  const update = (before: string) => updateLockFile(before, '1.0.0', [{ source: 'null', version }]);
  const updated = update(text);
  expect(updated.split(OTHER.trim())).toHaveLength(text.split(OTHER).length);
  expect(updated).not.toContain('0.1.0');
  expect(update(updated)).toBe(updated);
});

fuzz('a damaged lock file gets our entry', soup('provider "', 'a', '" {', '\n', '}', '/* Written by cdktf-stateful', '*/'), (text) => {
  expect(updateLockFile(text, '1.0.0', [])).toContain(`provider "${PROVIDER_SOURCE}" {`);
});

fuzz('CLI configuration warns only of a block', soup(...'"\\#{}\n', '/*', '*/', '//', ' provider_installation ', 'direct {}'), (text) => {
  fs.writeFileSync(here('rc'), text);
  const { length } = mirrorWarnings({ TF_CLI_CONFIG_FILE: here('rc') });
  if (!text.includes('provider_installation')) expect(length).toBe(0);
  else if (!/[#/]/.test(text)) expect(length).toBe(1);
});

const VERSION = fc.tuple(fc.nat(3), fc.nat(3), fc.nat(3)).map((parts) => parts.join('.'));

fuzz('constraints order versions, and more terms admit no more', fc.tuple(VERSION, VERSION, CONSTRAINT), ([version, bound, other]) => {
  expect(['<', '=', '>', '!='].map((operator) => satisfies(version, `${operator} ${bound}`)))
    .toEqual([version < bound, version === bound, version > bound, version !== bound]);
  expect(satisfies(version, `~> ${bound}`)).toBe(version >= bound && version.startsWith(bound.slice(0, 4)));
  expect(satisfies(version, `>= ${bound},${other}`)).toBe(version >= bound && satisfies(version, other));
});
