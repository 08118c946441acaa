import { TerraformOutput } from 'cdktf';
import { steps, TERRAFORM, TERRAFORM_OLD, TOFU } from './support';
import { flat, mapStack, ran } from './support/objects';

const withHash = (desired) => (stack) => {
  new TerraformOutput(stack, 'hash', { value: mapStack(desired, { count: 1 })(stack).instance(0).hash });
};

test.each([['Terraform 1.5', TERRAFORM_OLD], ['Terraform 1.15', TERRAFORM], ['OpenTofu', TOFU]])(
  '%s creates, updates, repairs and deletes an object',
  (_name, terraform) => steps({
    terraform,
    steps: [
      {
        name: 'create',
        stack: withHash({ foo: 'bar' }),
        check: (workspace) => {
          ran('create {"foo":"bar"}')(workspace);
          expect(workspace.read('real.json')).toBe('{"foo":"bar"}');
          expect(workspace.outputs().hash).toBe('7a38bf81f383f69433ad6e900d35b3e2385593f76a7b7ab5d4355b8ba41ee24b');
          expect(JSON.parse(workspace.read('context.json')).id).toMatch(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/);
        },
      },
      {
        name: 'update',
        stack: withHash({ foo: 'baz' }),
        check: (workspace) => {
          ran('update {"foo":"baz"}')(workspace);
          expect(workspace.read('real.json')).toBe('{"foo":"baz"}');
          expect(workspace.outputs().hash).toBe('c450c726579d41e1daa46158c07c1ed4a81dddc5e8dcb96ad729bca95e0e6fac');
          expect(JSON.parse(workspace.read('context.json'))).toMatchObject({ event: 'update', previous: { foo: 'bar' } });
        },
      },
      {
        name: 'drift',
        before: (workspace) => workspace.write('real.json', '{"foo":"broken"}'),
        expectActions: { 'stateful_map.thing[0]': 'update', 'null_resource.thing[0]': 'replace' },
        check: (workspace, { output }) => {
          expect(flat(output)).toContain('+ "foo" = { + desired = "baz" + real = "broken" }');
          ran('update {"foo":"baz"}')(workspace);
          expect(workspace.read('real.json')).toBe('{"foo":"baz"}');
        },
      },
      { name: 'gone', before: (workspace) => workspace.remove('real.json'), check: ran('create {"foo":"baz"}') },
      {
        name: 'delete',
        stack: mapStack({ foo: 'baz' }, { count: 0 }),
        check: (workspace) => {
          ran('delete {"foo":"baz"}')(workspace);
          expect(workspace.exists('real.json')).toBe(false);
        },
      },
    ],
    checkDestroyed: ran(),
  }),
);
