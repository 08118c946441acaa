import * as fs from 'node:fs';
import { loadFixture } from './fixture-files';
import { openSmallStack } from './small-stacks';

test.each([
  ['constructs', ['null_resource', 'stateful_map', 'stateful_object', 'stateful_receipt', 'stateful_string', 'stateful_user']],
  ['hcl', ['stateful_object', 'universe']],
] as const)('recorded state from %s plans no change, and its objects can be deleted', async (name, types) => {
  const { real, state } = loadFixture(`release-0.0.0/small-stacks/${name}/applied.json`);
  expect([...new Set(state.resources.filter(({ mode }) => mode === 'managed').map(({ type }) => type))].sort()).toEqual(types);
  const app = openSmallStack(name);
  app.write('terraform.tfstate', JSON.stringify(state));
  Object.entries<string>(real).forEach(([file, content]) => app.write(`real/${file}`, content));

  const { actions, empty, output } = await app.plan();
  expect({ actions, empty }).toEqual({ actions: {}, empty: true });
  expect(output).not.toContain('Warning');
  await app.destroy();
  expect(fs.readdirSync(app.path('real'))).toEqual([]);
});
