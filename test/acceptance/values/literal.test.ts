import { TerraformOutput, TerraformVariable } from 'cdktf';
import { Command, StatefulMap, StatefulString } from 'cdktf-stateful';
import { usualTools, steps } from '../support';
import { seeded } from '../../support/random';

const PIECES = [
  '$', '%', '{', '}', '${', '%{', '$${', '%%{', '$$${', '${var.x}', '%{ if true }', '~}', '"', '\'', '\\', '\\n', '\\u0041', '\r', '\n',
  '\r\n', '\t', '\x01', '\x1b', '\x7f', '\x85', '\u2028', '\uFEFF', '\uFFFD', 'e\u0301', '😀', '__proto__', 'constructor', '//', '/*', '#',
  '1e+5', '-1.5e+100', '<<EOT', '`', ' ', 'a', 'camelCase', '.', '<&>', 'null', 'true', '007',
];
const TOKEN = Symbol('token');
const TOKEN_VALUE = 'v${"\\';
const COUNT = 150;

type Text = (string | typeof TOKEN)[];

function texts(seed: number, withTokens: boolean): Text[] {
  const below = seeded(seed);
  // Half are of the first few pieces, whose neighbours matter most.
  const piece = () => (withTokens && below(5) === 0 ? TOKEN : PIECES[below(below(2) ? 9 : PIECES.length)]);
  return [[], ...PIECES.map((one) => [one]), ...Array.from({ length: COUNT }, () => Array.from({ length: 1 + below(6) }, piece))];
}

const spell = (text: Text, token: string) => text.map((piece) => (piece === TOKEN ? token : piece)).join('');

/** Terraform holds all text in Unicode's composed form. */
const held = (text: Text) => spell(text, TOKEN_VALUE).normalize();

const RECORD = `const fs = require('fs'), { env, argv } = process, file = env.NAME + '.' + env.STATEFUL_EVENT;
const variables = Object.entries(env).filter(([name]) => /^V\\d+$/.test(name));
const seen = { desired: JSON.parse(fs.readFileSync(0, 'utf8')), args: argv.slice(2), environment: Object.fromEntries(variables) };
fs.writeFileSync(file, JSON.stringify(seen));
if (env.STATEFUL_EVENT === 'read') {
  if (!fs.existsSync(env.NAME + '.create')) process.exit(44);
  console.log(JSON.stringify(JSON.parse(fs.readFileSync(env.NAME + '.create', 'utf8')).desired));
}`;

const CASES = [false, true].flatMap((sensitive) => [false, true].map((tokens) => ({ sensitive, tokens, name: `${sensitive}-${tokens}` })));

function places(all: Text[], write: (text: Text) => string) {
  const keys = [...new Map(all.map((text) => [held(text), text])).values()];
  return {
    desired: Object.fromEntries(keys.map((key, index) => [write(key), write(all[all.length - 1 - index])])),
    args: all.map(write),
    environment: Object.fromEntries(all.map((text, index) => [`V${index}`, write(text)])),
  };
}

const TOOLS = usualTools().map((tool, index) => ({ ...tool, seed: index + 1 }));

test.each(TOOLS)('text is literal on $name', ({ terraform, seed }) => {
  const prose = texts(seed, false).flat() as string[];
  const expectSeen = (workspace, event) => {
    for (const { name, tokens } of CASES) {
      const { desired, ...rest } = JSON.parse(workspace.read(`${name}.${event}`));
      const { desired: wanted, ...others } = places(texts(seed, tokens), held);
      expect(rest).toEqual(others);
      expect(Object.entries(desired).sort()).toEqual(Object.entries(wanted).sort());
    }
    // Shell text may come from a source file saved on Windows, so its CRLF is read as LF.
    expect(workspace.read(`shell.${event}`)).toBe(`${held(prose)}\n`.replaceAll('\r\n', '\n'));
  };
  return steps({
    terraform,
    files: { 'record.js': RECORD },
    steps: [{
      stack: (stack) => {
        const token = new TerraformVariable(stack, 'x', { type: 'string' }).stringValue;
        for (const { name, sensitive, tokens } of CASES) {
          const { desired, args, environment } = places(texts(seed, tokens), (text) => spell(text, token));
          const command = Command.exec([process.execPath, 'record.js', ...args]);
          const commands = { onUpdate: command, onRead: command, onDelete: command };
          new StatefulMap(stack, name, { desired, sensitive, environment: { ...environment, NAME: name }, ...commands });
        }
        const shell = Command.shell(`cat > "shell.$STATEFUL_EVENT" <<'END'\n${prose.join('')}\nEND\ncat > "string.$STATEFUL_EVENT"`);
        const onRead = Command.shell('cat string.create || exit 44');
        const string = new StatefulString(stack, 'string', { desired: prose.join(''), onUpdate: shell, onDelete: shell, onRead });
        new TerraformOutput(stack, 'hash', { value: string.hash });
      },
      args: ['-var', `x=${TOKEN_VALUE}`],
      check: (workspace) => {
        expectSeen(workspace, 'create');
        expect(workspace.read('string.create')).toBe(held(prose));
        CASES.forEach(({ name }) => expect(workspace.read(`${name}.read`)).toBe(workspace.read(`${name}.create`)));
      },
    }],
    checkDestroyed: (workspace) => expectSeen(workspace, 'delete'),
  });
});
