import { App, Fn, LocalBackend, TerraformIterator, TerraformStack, TerraformVariable } from 'cdktf';
import { Command, StatefulQuery } from 'cdktf-stateful';
import { applies, object, outputs, plansNothing, synth, terraformData, world } from './files';
import { usualTools } from '../support';
import { CdktfApp } from '../support/cdktf-app';

test.each(usualTools())(
  'outputs reach functions, instances, queries and other resources in the same apply on $name',
  async ({ terraform }) => {
    const space = world(terraform, { 'source.report': '{"id":9007199254740993,"a":{"b.c":["x","y"]},"on":true}' });
    const define = (size: number) =>
      synth(space, (stack) => {
        const source = object(stack, 'source', { size });
        const user = object(stack, 'user', { twice: [source.outputNumber('size'), `is ${source.outputString('size')}`] });
        const echo = { onUpdate: Command.shell('cat > "$STATEFUL_OUTPUT"'), onCreate: undefined, onRead: undefined, onDelete: undefined };
        const keys = TerraformIterator.fromList(['a.b', 'c']);
        const keyed = object(stack, 'keyed', { key: keys.value }, { ...echo, forEach: keys });
        const counted = object(stack, 'counted', { size }, { ...echo, count: 2 });
        const query = new StatefulQuery(stack, 'query', { command: Command.shell('cat'), input: [{ size: source.output('size') }, null] });
        outputs(stack, {
          id: source.id,
          joined: Fn.upper(Fn.join('-', source.outputList('a["b.c"]'))),
          nested: Fn.jsonencode({ on: source.outputBoolean('on'), text: source.outputString('a["b.c"][1]') }),
          most: Fn.max([source.outputNumber('size'), 0]),
          user: user.output('twice'),
          keyed: Fn.upper(keyed.instance('a.b').outputString('key')),
          counted: counted.instance(1).outputNumber('size'),
          query: query.output(''),
          queried: query.outputNumber('[0].size'),
        });
      });
    for (const [size, event] of [
      [1, 'create'],
      [2, 'update'],
    ] as const) {
      define(size);
      await applies(space, [`${event} source`, `${event} user`]);
      expect(space.outputs()).toEqual({
        id: '9007199254740993',
        joined: 'X-Y',
        nested: '{"on":true,"text":"y"}',
        most: size,
        user: [size, `is ${size}`],
        keyed: 'A.B',
        counted: size,
        query: [{ size }, null],
        queried: size,
      });
    }
    await plansNothing(space);
  },
);

test.each(usualTools())('$name shows no sensitive value that read gives back', async ({ terraform }) => {
  const space = world(terraform, { 'listed.report': '{"password":"hush-generated"}' });
  const define = (round: number) => synth(space, (stack) => {
    const secret = new TerraformVariable(stack, 'secret', { type: 'string', sensitive: true }).stringValue;
    const listed = object(stack, 'listed', { round }, { sensitiveOutputs: ['password'] });
    const echoed = object(stack, 'echoed', { round, login: { password: secret } });
    object(stack, 'user', { password: listed.outputString('password'), round });
    const whole = object(stack, 'whole', { text: `hush-${round}` }, { sensitive: true });
    const query = new StatefulQuery(stack, 'query', { command: Command.shell('cat'), input: [whole.output('text')], sensitive: true });
    const marked = new StatefulQuery(stack, 'marked', { command: Command.shell('cat'), input: { secret, after: listed.hash } });
    const stubborn = { onCreate: undefined, onUpdate: Command.shell('true'), onRead: Command.shell('echo {}'), onDelete: undefined };
    Object.entries({ list: [secret], text: secret, map: { secret } })
      .forEach(([name, desired]) => round === 1 && object(stack, name, desired, stubborn));
    const later = terraformData(stack, 'later', `round ${round}`).getStringAttribute('output');
    object(stack, 'mixed', { login: [secret, later] });
    object(stack, 'decoded', Fn.jsondecode(Fn.jsonencode({ secret, round })));
    terraformData(stack, 'reader', echoed.outputNumber('round'));
    outputs(stack, { round: echoed.outputNumber('round') });
    outputs(stack, { all: [echoed.outputString('login.password'), query.outputString('[0]'), marked.outputString('secret')] }, true);
  });
  const each = (event: string) => ['listed', 'echoed', 'user', 'whole', 'mixed', 'decoded'].map((name) => `${event} ${name}`);
  const hides = (output: string) => expect(output.match(/.{0,300}hush.{0,30}/g)).toBeNull();
  space.env.TF_VAR_secret = 'hush-one';
  define(1);
  const created = await applies(space, each('create'));
  expect(created).toContain('still differs after create');
  hides(created);
  expect(space.outputs()).toEqual({ round: 1, all: ['hush-one', 'hush-1', 'hush-one'] });
  expect(JSON.parse(space.read('user.json')).password).toBe('hush-generated');

  space.env.TF_VAR_secret = 'hush-two';
  space.write('echoed.json', '{"round":1,"login":{"password":"hush-drift"}}');
  space.write('whole.json', '{"text":"hush-drift"}');
  define(2);
  hides(await applies(space, each('update')));
  await plansNothing(space);
  hides((await space.runToSuccess(['show', '-no-color'])).output);
  synth(space);
  hides(await applies(space, each('delete')));
});

test('outputs cross stacks', async () => {
  const space = world(undefined, { 'one.report': '{"id":5,"list":["a"],"password":"hush"}' });
  const start = process.cwd();
  process.chdir(space.directory);
  try {
    const app = new App({ outdir: space.path('out') });
    const [from, to] = ['from', 'to'].map((name) => new TerraformStack(app, name));
    [from, to].forEach((stack) => new LocalBackend(stack, { path: space.path(`${stack.node.id}.tfstate`) }));
    const one = object(from, 'one', { size: 1, text: Fn.upper('a') }, { sensitiveOutputs: ['password'] });
    const many = object(from, 'many', { size: 2 }, { count: 1 });
    const query = new StatefulQuery(from, 'query', { command: Command.shell('echo 3') });
    object(to, 'user', [
      one.id, one.outputNumber('size'), one.outputString('text'), Fn.join('', one.outputList('list')), one.outputString('password'),
      many.instance(0).outputNumber('size'), query.output(''),
    ]);
    app.synth();
  } finally {
    process.chdir(start);
  }
  const runner = new CdktfApp();
  for (const stack of ['from', 'to']) {
    for (const args of [['init'], ['apply', '-auto-approve']]) {
      expect((await runner.terraform(space.path(`out/stacks/${stack}`), args)).output).not.toContain('hush');
    }
  }
  expect(JSON.parse(space.read('user.json'))).toEqual(['5', 1, 'A', 'a', 'hush', 2, 3]);
});

test('a query that fails, or prints no JSON, fails the plan and says why', async () => {
  const space = world();
  const commands = { gone: 'echo no such thing >&2; exit 44', noisy: 'echo Logging in...; echo {}', silent: 'true' };
  synth(space, (stack) => Object.entries(commands).map(([name, text]) => new StatefulQuery(stack, name, { command: Command.shell(text) })));
  const { exitCode, output } = await space.run(['plan', '-no-color']);
  expect(exitCode).toBe(1);
  ['gone: read failed', 'no such thing', 'noisy: read failed', 'Logging in...', 'silent: read failed']
    .forEach((text) => expect(output).toContain(text));
});
