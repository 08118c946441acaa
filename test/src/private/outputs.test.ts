import { TerraformOutput, TerraformStack } from 'cdktf';
import { Handler, IOutputs, ResourceType, StatefulObject, StatefulResource } from 'cdktf-stateful';
import { list, object, text } from '../../support/schemas';
import { newStack, synth } from '../support';

const untyped = (stack: TerraformStack) => new StatefulObject(stack, 'a', { desired: {} });
const schema = object({ disks: list(object({ zoneName: text })) });
const typed = (stack: TerraformStack) => new StatefulResource(stack, 'a', {
  resourceType: new ResourceType(stack, 'vm', { schema, handler: Handler.fromCommands({}) }),
  desired: {},
});

function expressionFor(make: (stack: TerraformStack) => IOutputs, path: string): string {
  const stack = newStack();
  new TerraformOutput(stack, 'out', { value: make(stack).output(path) });
  return synth(stack).output.out.value.slice(2, -1);
}

test.each([
  ['a.b', '(stateful_object.a.outputs)["a"]["b"]'],
  ['a[0].b', '(stateful_object.a.outputs)["a"][0]["b"]'],
  ['a.0.b', '(stateful_object.a.outputs)["a"]["0"]["b"]'],
  ['a["b.c"]', '(stateful_object.a.outputs)["a"]["b.c"]'],
  ['a[*].b[*]', '[for each2 in (stateful_object.a.outputs)["a"] : [for each0 in each2["b"] : each0]]'],
])('the output path %s', (path, expression) => expect(expressionFor(untyped, path)).toBe(expression));

test('a typed resource takes the schema\'s names after [*], and refuses [*] on an object', () => {
  expect(expressionFor(typed, 'disks[*].zoneName')).toBe('([for each1 in (stateful_vm.a.disks) : each1["zone_name"]])');
  expect(() => expressionFor(typed, 'disks[0][*]')).toThrow('has no output "[*]" in "disks[0][*]"');
});
