import { Testing } from 'cdktf';
import 'cdktf/lib/testing/adapters/jest';
import { StatefulMap, StatefulQuery, StatefulTesting } from 'cdktf-stateful';
import { TeamStack } from './stack';

Testing.setupJest();

test('the stack has its settings and its user', () => {
  const stack = new TeamStack(Testing.app(), 'team');
  const json = StatefulTesting.synth(stack, true);
  expect(json).toHaveResourceWithProperties(StatefulMap, { desired: { theme: 'dark' }, on_delete: 'rm "${FILE}"' });
  expect(json).toHaveResourceWithProperties(stack.users, { user_name: 'alice' });
  expect(json).not.toHaveDataSource(StatefulQuery);
});

test('the stack is as it was', () => {
  expect(StatefulTesting.snapshot(new TeamStack(Testing.app(), 'team'))).toMatchSnapshot();
});
