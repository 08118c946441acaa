import { TerraformOutput } from 'cdktf';
import { Handler, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import { ALL_TOOLS, steps } from '../support';
import { flat, ran } from '../support/objects';

const MODULE = `
import * as fs from 'node:fs';
const note = (event: string, desired: unknown) => fs.appendFileSync('events', event + ' ' + JSON.stringify(desired) + '\\n');
const write = (desired: object) =>
  fs.writeFileSync('real.json', JSON.stringify({ ...desired, meta: { size: [JSON.stringify(desired).length] } }));
export default {
  create({ desired }) { note('create', desired); write(desired); console.log('made'); return { id: 7, password: 'hunter2' }; },
  read: () => (fs.existsSync('real.json') ? JSON.parse(fs.readFileSync('real.json', 'utf8')) : null),
  update({ desired }) { note('update', desired); write(desired); },
  delete({ id, desired }) { note('delete ' + id, desired); fs.rmSync('real.json'); },
};`;

const stack = (desired) => (scope) => {
  new StatefulProvider(scope, 'stateful');
  const thing = new StatefulObject(scope, 'thing', { desired, handler: Handler.fromModule('thing.ts'), sensitiveOutputs: ['password'] });
  new TerraformOutput(scope, 'id', { value: thing.id });
  new TerraformOutput(scope, 'size', { value: thing.outputNumber('meta.size[0]') });
  new TerraformOutput(scope, 'password', { value: thing.outputString('password'), sensitive: true });
};

test.each(ALL_TOOLS)('$name takes an object with a module through its life', ({ terraform }) => steps({
  terraform,
  files: { 'thing.ts': MODULE },
  steps: [
    {
      stack: stack({ a: { b: [1] } }),
      check: (workspace) => {
        ran('create {"a":{"b":[1]}}')(workspace);
        expect(workspace.outputs()).toEqual({ id: '7', size: 15, password: 'hunter2' });
      },
    },
    {
      stack: stack({ a: { b: [1, 22] } }),
      check: (workspace, { output }) => {
        ran('update {"a":{"b":[1,22]}}')(workspace);
        expect(workspace.outputs()).toEqual({ id: '7', size: 18, password: 'hunter2' });
        expect(output).not.toContain('hunter2');
      },
    },
    {
      before: (workspace) => workspace.write('real.json', '{"a":{"b":[1,5]},"meta":{"size":[0]}}'),
      check: (workspace, { output }) => {
        expect(flat(output)).toMatch(/~ 5 -> 22|- 5, \+ 22/);
        ran('update {"a":{"b":[1,22]}}')(workspace);
      },
    },
    {
      stack: (scope) => new StatefulProvider(scope, 'stateful'),
      before: (workspace) => workspace.remove('thing.ts'),
      check: ran('delete 7 {"a":{"b":[1,22]}}'),
    },
  ],
}));
