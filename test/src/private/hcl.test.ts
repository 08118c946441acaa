import {
  listMapper, listMapperHcl, RemoteBackend, TerraformHclModule, TerraformIterator, TerraformLocal, TerraformResource, TerraformStack,
  Testing,
} from 'cdktf';
import { StatefulObject, StatefulProvider, StatefulQuery, Command } from '../../../src';
import { repeatedBlocks } from '../../../src/private/stack/repeated-blocks';

function newStack(Stack = TerraformStack) {
  const stack = new Stack(Testing.app(), 'app');
  new StatefulProvider(stack, 'stateful');
  return stack;
}

const flat = (stack: TerraformStack) => Testing.synthHcl(stack).replace(/\s+/g, ' ');

/** As `cdktf get` generates it. */
class Firewall extends TerraformResource {
  public constructor(stack: TerraformStack, id: string, private readonly rules: unknown) {
    super(stack, id, { terraformResourceType: 'acme_firewall' });
  }

  protected synthesizeAttributes() {
    return { rule: listMapper((rule) => rule, true)(this.rules), tags: { rule: 'a' } };
  }

  protected synthesizeHclAttributes() {
    const rule = ({ port, log }) => ({ port: { value: port, isBlock: false }, log: { value: log, isBlock: true } });
    return { rule: { value: listMapperHcl(rule, true)(this.rules), isBlock: true }, tags: { value: { rule: 'a' }, isBlock: false } };
  }
}

test('the nested blocks of another provider are those that its bindings name', () => {
  const stack = newStack();
  new Firewall(stack, 'fixed', [{ port: 1, log: { to: 'a\\b' } }, { port: 2 }]);
  expect(flat(stack)).toContain('"fixed" { tags = { rule = "a" } rule { port = 1 log { to = "a\\\\b" } } rule { port = 2 } }');
  const other = newStack();
  const each = TerraformIterator.fromList(['80']);
  new Firewall(other, 'dynamic', each.dynamic({ port: each.value }));
  expect(flat(other)).toContain('dynamic "rule" { for_each = toset(["80"]) iterator = each content { port = each.value } }');
});

test('backends and modules keep their blocks, references and literal text', () => {
  const stack = newStack();
  new RemoteBackend(stack, { organization: '${a}', workspaces: { name: 'b' } });
  const provider = new StatefulProvider(stack, 'other', { alias: 'other' });
  new TerraformHclModule(stack, 'part', { source: 'acme/part/aws', providers: [{ provider, moduleAlias: 'inner' }] });
  expect(flat(stack)).toContain('backend "remote" { organization = "$${a}" workspaces { name = "b" } }');
  expect(flat(stack)).toContain('providers = { stateful.inner = stateful.other }');
  expect(Testing.synthHcl(stack, false, true)).toMatchObject({ '//': { metadata: { backend: 'remote' } }, terraform: { backend: {} } });
});

test.each([[0, 1, 2], [2, 1, 0]])('values stay intact in the stacks that ours depends on, prepared in the order %i %i %i', (...order) => {
  const app = Testing.app();
  const stacks = ['far', 'near', 'ours'].map((name) => new TerraformStack(app, name));
  const near = new TerraformLocal(stacks[1], 'text', new TerraformLocal(stacks[0], 'text', 'a\\b').asString);
  new StatefulObject(stacks[2], 'object', { desired: { text: near.asString }, onUpdate: Command.shell('true') });
  order.forEach((index) => stacks[index].prepareStack());
  expect(flat(stacks[0])).toContain('locals { text = "a\\\\b" }');
});

test('what cannot be written faithfully is refused', () => {
  const stack = newStack();
  stack.addOverride('terraform.encryption', { state: { enforced: true } });
  expect(() => flat(stack)).toThrow('app: The block "encryption" cannot be written as HCL.');
  class Custom extends TerraformStack {
    public toHclTerraform() {
      return super.toHclTerraform();
    }
  }
  expect(() => flat(newStack(Custom))).toThrow('app: The stack overrides toHclTerraform()');
  const other = newStack();
  new StatefulQuery(other, 'query', { command: Command.shell('true') });
  expect(flat(other)).toContain('stateful_query');
  new TerraformLocal(other, 'text', 'a').toHclTerraform = () => ({});
  expect(() => flat(other)).toThrow('app/text overrides toHclTerraform()');
});

test('synth tells the provider which blocks are repeated, by a prop or by any override', () => {
  const stack = newStack();
  const add = (id: string, count?: number) => new StatefulObject(stack, id, { desired: {}, onUpdate: Command.shell('true'), count });
  add('one');
  add('prop', 2);
  add('own').addOverride('for_each', { a: 1 });
  add('far');
  stack.addOverride('resource.stateful_object.far.count', 0);
  const expected = { 'stateful_object.one': false, 'stateful_object.prop': true, 'stateful_object.own': true, 'stateful_object.far': true };
  expect(repeatedBlocks(stack)).toEqual(expected);
  stack.toTerraform = () => TerraformStack.prototype.toTerraform.call(stack);
  expect(repeatedBlocks(stack)).toEqual(expected);
});
