import { ScalarType } from '@bufbuild/protobuf';

const SCALARS = ['string', 'bytes', 'bool', 'int32', 'int64'];

/** The source of the tables that provider/protocol/protobuf.ts reads. `modules` has the exports of protoc-gen-es's files, by name. */
export function protocolTables(modules) {
  const exported = Object.entries(modules)
    .flatMap(([module, exports]) => Object.entries(exports).map(([name, value]) => ({ module, name, value })));
  const messages = exported.filter(({ value }) => value.kind === 'message');
  const tableOf = (message) => message.typeName.replaceAll('.', '_');

  const typeOf = ({ message, scalar = ScalarType.INT32 }) => {
    if (message) return `() => ${tableOf(message)}`;
    const name = ScalarType[scalar].toLowerCase();
    if (!SCALARS.includes(name)) throw new Error(`provider/protocol/protobuf.ts has no scalar type ${name}. Add it there.`);
    return `'${name}'`;
  };
  const rowOf = (field) => {
    const { number, localName, fieldKind, oneof } = field;
    if (field.packed) throw new Error(`provider/protocol/protobuf.ts has no packed lists, which ${field.name} is. Add them there.`);
    const entry = `[{ number: 1, name: 'key', type: 'string' }, { number: 2, name: 'value', type: ${typeOf(field)} }]`;
    return `{ ${[
      `number: ${number}`,
      `name: '${localName}'`,
      `type: ${fieldKind === 'map' ? `() => ${entry}` : typeOf(field)}`,
      ...fieldKind === 'list' || fieldKind === 'map' ? [`repeats: '${fieldKind}'`] : [],
      ...oneof ? [`oneof: '${oneof.localName}'`] : [],
    ].join(', ')} }`;
  };
  const methodOf = ({ localName, name, parent, input, output }) =>
    `  ${localName}: { path: '/${parent.typeName}/${name}', input: ${tableOf(input)}, output: ${tableOf(output)} },\n`;

  return [
    '// Written by scripts/generate-protocol.mjs.',
    'import type { MessageType } from \'../protobuf\';',
    ...Object.keys(modules).map((module) => `import type * as ${module} from './${module}';`),
    ...messages.map(({ module, name, value }) =>
      `export const ${tableOf(value)}: MessageType<typeof ${module}.${name}> = [${value.fields.map(rowOf).join(', ')}];`),
    ...exported.filter(({ value }) => value.kind === 'service')
      .map(({ name, value }) => `export const ${name} = { method: {\n${value.methods.map(methodOf).join('')}} };`),
    '',
  ].join('\n');
}
