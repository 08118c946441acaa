import { createHash } from 'node:crypto';
import * as path from 'node:path';
import {
  App, DataResource, Fn, LocalBackend, Op, TerraformCount, TerraformIterator, TerraformOutput, TerraformStack, TerraformVariable, Token,
} from 'cdktf';
import { Command, StatefulMap, StatefulProvider } from 'cdktf-stateful';
import { Construct } from 'constructs';
import { FILE, fileMap, fileString } from './support';
import { steps, TERRAFORM, TERRAFORM_OLD } from '../support';
import { CdktfApp } from '../support/cdktf-app';
import { expectRan, takeEvents } from '../support/objects';

const hashOf = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex');

test.each([['Terraform', TERRAFORM], ['the oldest Terraform', TERRAFORM_OLD]])('%s resolves every kind of token', (_name, terraform) => {
  const stack = (version) => (scope) => {
    const port = new TerraformVariable(scope, 'port', { type: 'number', default: 8080 }).numberValue;
    const map = Token.asStringMap(Fn.zipmap(['NAME'], ['whole']));
    const late = Token.asString(new DataResource(scope, 'late', { input: { version } }).getStringAttribute('output.version'));
    const first = fileMap(scope, 'first', {
      call: Fn.upper(Fn.join('-', ['a', late])),
      late,
      nested: `(${Fn.lower(`X${late}`)})`,
      port,
      sum: `${Op.add(port, 1)}`,
      url: `http://host:${port}/$${late}`,
    }, { environment: { SEEN: `${late}:${port}` }, timeoutSeconds: port, onCreate: Command.shell(`${FILE.write}; echo "$SEEN" > seen`) });
    const commands = { onUpdate: Command.shell(FILE.write), onRead: Command.shell(FILE.read), onDelete: Command.shell(FILE.remove) };
    const whole = new StatefulMap(scope, 'whole', { desired: map, environment: map, ...commands });
    fileString(scope, 'second', Fn.substr(first.hash, 0, 8));
    new TerraformOutput(scope, 'out', { value: `${whole.hash} ${Fn.upper(`${whole.hash}!`)} ${Fn.lengthOf(whole.id)}` });
  };
  const expectVersion = (workspace, late) => {
    const call = `A-${late.toUpperCase()}`;
    const value = { call, late, nested: `(x${late})`, port: '8080', sum: '8081', url: `http://host:8080/$${late}` };
    expect(JSON.parse(workspace.read('first'))).toEqual(value);
    expect(workspace.read('second')).toBe(hashOf(value).slice(0, 8));
  };
  return steps({
    terraform,
    steps: [
      {
        stack: stack('one'),
        check: (workspace) => {
          expectRan(workspace, 'create first', 'create whole', 'create second');
          expectVersion(workspace, 'one');
          expect(workspace.read('seen')).toBe('one:8080\n');
          const hash = hashOf({ NAME: 'whole' });
          expect(workspace.outputs().out).toBe(`${hash} ${hash.toUpperCase()}! 36`);
        },
      },
      {
        stack: stack('two'),
        check: (workspace) => {
          expect(takeEvents(workspace)).toEqual(['update first', 'update second']);
          expectVersion(workspace, 'two');
        },
      },
    ],
    checkDestroyed: (workspace) => expectRan(workspace, 'delete first', 'delete whole', 'delete second'),
  });
});

test('meta-arguments work', () => {
  const ODD_KEY = 'b "%{';
  const note = (text, more = {}) => ({ type: 'local-exec', command: `${text} >> ../../../order`, ...more });
  const stack = (value) => (scope) => {
    new StatefulProvider(scope, 'stateful', { environment: { ZONE: 'default' } });
    const provider = new StatefulProvider(scope, 'other', { alias: 'other', environment: { ZONE: '${other}', NAME: 'overridden' } });
    const count = TerraformCount.of(2);
    const counted = fileString(scope, 'counted', `n${count.index}`, { count, environment: { NAME: `counted${count.index}` } });
    const forEach = TerraformIterator.fromMap(new TerraformVariable(scope, 'items', { type: 'map(string)' }).value);
    const each = fileMap(scope, 'each', { v: forEach.value }, { forEach, environment: { NAME: `each-${forEach.value}` } });
    const before = new DataResource(scope, 'before', { provisioners: [note('echo before')] });
    const middle = fileString(new Construct(scope, 'group'), 'middle', value, {
      provider,
      dependsOn: [before, counted],
      lifecycle: { ignoreChanges: ['desired'] },
      connection: { type: 'ssh', host: before.id },
      provisioners: [note('cat ../../../middle'), note('cat ../../../middle', { when: 'destroy' })],
      onCreate: Command.shell(`${FILE.write}; echo "$ZONE" >> order`),
    });
    new DataResource(scope, 'after', { dependsOn: [middle], provisioners: [note('echo after')] });
    const hashes = [counted.instance(1).hash, Fn.upper(each.instance(ODD_KEY).hash), each.instance(Fn.lower('A')).hash];
    new TerraformOutput(scope, 'hashes', { value: hashes });
  };
  const args = ['-var-file=../../../items.tfvars.json'];
  const names = ['counted0', 'counted1', 'each-x', 'each-y', 'middle'];
  return steps({
    files: { 'items.tfvars.json': JSON.stringify({ items: { a: 'x', [ODD_KEY]: 'y' } }) },
    steps: [
      {
        stack: stack('own\n'),
        args,
        check: (workspace) => {
          expectRan(workspace, ...names.map((name) => `create ${name}`));
          expect(workspace.read('order')).toBe('before\n${other}\nown\nafter\n');
          expect(workspace.outputs().hashes).toEqual([hashOf('n1'), hashOf({ v: 'y' }).toUpperCase(), hashOf({ v: 'x' })]);
        },
      },
      {
        stack: stack('ignored'),
        args,
        before: (workspace) => workspace.write('each-y', '{}'),
        check: (workspace) => expectRan(workspace, 'update each-y'),
      },
    ],
    checkDestroyed: (workspace) => {
      expectRan(workspace, ...names.map((name) => `delete ${name}`));
      expect(workspace.read('order')).toMatch(/after\nown\n$/);
    },
  });
});

test('tokens cross stacks', async () => {
  const runner = new CdktfApp();
  const { directory } = runner;
  const app = new App({ outdir: path.join(directory, 'out') });
  const [one, two] = ['one', 'two'].map((name) => {
    const stack = new TerraformStack(app, name);
    new LocalBackend(stack, { path: path.join(directory, `${name}.tfstate`) });
    return stack;
  });
  const single = fileString(one, 'single', 'a', { workingDirectory: directory });
  const many = new StatefulMap(one, 'many', { desired: { a: 'b' }, count: 2 });
  const desired = { plain: single.hash, call: Fn.upper(single.hash), instance: `<${many.instance(1).hash}>` };
  const environment = { NAME: Fn.substr(many.instance(0).hash, 0, 8) };
  fileMap(two, 'user', desired, { workingDirectory: directory, environment });
  app.synth();

  for (const name of ['one', 'two']) {
    for (const args of [['init'], ['apply', '-auto-approve']]) await runner.terraform(`out/stacks/${name}`, args);
  }
  expect(JSON.parse(runner.read(hashOf({ a: 'b' }).slice(0, 8))))
    .toEqual({ plain: hashOf('a'), call: hashOf('a').toUpperCase(), instance: `<${hashOf({ a: 'b' })}>` });
});
