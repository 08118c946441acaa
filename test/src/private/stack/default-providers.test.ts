import { NullProvider } from '@cdktf/provider-null/lib/provider';
import { Testing } from 'cdktf';
import { ensureProviders } from '../../../../src/private/stack/default-providers';
import { StatefulProvider } from '../../../../src/provider';
import { newStack, synth } from '../../support';

test('a stack without providers gets one of each, however often they are asked for', () => {
  const stack = newStack();
  ensureProviders(stack, ['stateful', 'null']);
  ensureProviders(stack, ['stateful', 'null', 'external']);
  expect(synth(stack)).toEqual({
    provider: { stateful: [{}], null: [{}], external: [{}] },
    terraform: {
      required_providers: {
        stateful: { source: 'terraform.local/cdktf-stateful/stateful', version: '>= 0.0.0' },
        null: { source: 'null', version: '3.2.4' },
        external: { source: 'external', version: '2.3.5' },
      },
    },
  });
});

test.each(['before', 'after'])('providers that the user declares %s take the place of the defaults', (order) => {
  const stack = newStack();
  const declare = () => [new StatefulProvider(stack, 'stateful', { environment: { mixedCase: 'a' } }), new NullProvider(stack, 'null')];
  const ensure = () => ensureProviders(stack, ['stateful', 'null']);
  (order === 'before' ? [declare, ensure] : [ensure, declare]).forEach((action) => action());
  expect(synth(stack).provider).toEqual({ stateful: [{ environment: { mixedCase: 'a' } }], null: [{}] });
  expect(Testing.synthHcl(stack).match(/provider "stateful"/g)).toHaveLength(1);
  expect(Testing.synthHcl(stack)).toMatch(/environment = \{\s+mixedCase = "a"/);
});

test('a stack with only aliased providers still gets a default one', () => {
  const stack = newStack();
  new StatefulProvider(stack, 'other', { alias: 'other' });
  ensureProviders(stack, ['stateful']);
  expect(synth(stack).provider).toEqual({ stateful: [{ alias: 'other' }, {}] });
});
