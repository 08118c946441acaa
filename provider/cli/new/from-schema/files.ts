import { Difference, DIFFERENCES } from './compare';
import { Entry, Kind, KINDS } from './entries';
import { dict } from '../../../core/json';
import { snakeCase } from '../../../schema/names';
import { block, literal } from '../../generate/source-text';
import { Address, Files, FIRST_VERSION } from '../project';

export const REPORT_FILE = 'DIFFERENCES.md';

/** What the author must look up in the original's source. */
export const UNTOLD = [
  'Which arguments force replacement. Give each `x-replace: true`, or an edit will call `update`.',
  'Defaults. An argument with a default looks computed, so it has `x-computed`. Write `default` in its place.',
  'Which results never change. Give each `x-stable: true`, or it is unknown in the plan of an update.',
  'Which blocks the server may fill in, and which numbers are integers.',
  'Validation, plan logic, and differences that the original ignores. See `validate`, `plan` and `normalize`.',
  'The form of each ID and import ID, the default timeouts, and the variables that the provider block reads.',
  'How state of earlier schema versions is converted, and which types can be moved here. See `upgrade` and `moveFrom`.',
  'The text of a deprecation and the identity of a resource, unless a recent Terraform wrote the file.',
  `The provider's version. Raise ${FIRST_VERSION} in provider.ts to one that your users' constraints allow.`,
];

const capital = (text: string): string => text[0].toUpperCase() + text.slice(1);
const moduleOf = ({ kind, key }: Entry): string => `${snakeCase(KINDS[kind].table).replace('_', '-')}/${key}`;
const variableOf = ({ kind, key }: Entry): string => key + capital(kind);
const fields = (options: object): string[] => Object.entries(options).map(([name, value]) => `${name}: ${literal(value)},`);

export function sourceFiles(address: Address, options: object, entries: readonly Entry[]): Files {
  return {
    'provider.ts': providerFile(address, options, entries),
    'not-written.ts': `/** Stands in for a method until you write it. */
export function notWritten(method: string): never {
  throw new Error(\`\${method} has not been written yet.\`);
}
`,
    ...dict(entries.map((entry) => [`${moduleOf(entry)}.ts`, entryFile(entry)])),
  };
}

function providerFile({ source }: Address, options: object, entries: readonly Entry[]): string {
  const tables = (Object.keys(KINDS) as Kind[]).flatMap((kind) => {
    const lines = entries.filter((entry) => entry.kind === kind).map((entry) => `${entry.key}: ${variableOf(entry)},`);
    return lines.length > 0 ? [block(`${KINDS[kind].table}: {`, lines, '},')] : [];
  });
  return [
    'import { defineProvider } from "cdktf-stateful/provider";',
    ...entries.map((entry) => `import ${variableOf(entry)} from "./${moduleOf(entry)}";`),
    '',
    block('export default defineProvider({', [...fields({ source, version: FIRST_VERSION, ...options }), ...tables], '});\n'),
  ].join('\n');
}

function entryFile(entry: Entry): string {
  const define = `define${capital(entry.kind)}`;
  const methods = entry.methods.map((method) => `${method}: () => notWritten("${method} in ${moduleOf(entry)}.ts"),`);
  return `import { ${define} } from "cdktf-stateful/provider";
import { notWritten } from "../not-written";

${block(`export default ${define}({`, [...fields(entry.options), ...methods], '});')}
`;
}

/** The places of each kind of difference that there is, under its sentence. */
export function grouped(differences: readonly Difference[]): [string, string[]][] {
  return Object.entries(DIFFERENCES)
    .map(([kind, text]): [string, string[]] => [text, differences.filter((each) => each.kind === kind).map(({ place }) => place)])
    .filter(([, places]) => places.length > 0);
}

export function reportFile(differences: readonly Difference[]): string {
  const list = (lines: readonly string[]): string => lines.map((line) => `- ${line}`).join('\n');
  return `${[
    '# Differences from the original provider',
    '## What a schema cannot tell',
    'Look these up in the original\'s source.',
    list(UNTOLD),
    '## How the schema differs',
    'Descriptions are plain text, not Markdown. The SDK has its own for `id` and `timeouts`. A function has one description, and no '
    + 'deprecation.',
    ...grouped(differences).flatMap(([text, places]) => [`${text}:`, list(places)]),
  ].join('\n\n')}\n`;
}
