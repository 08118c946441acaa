import { here, printed } from './support';
import { environmentOf } from '../../../provider/process/environment';

afterEach(() => jest.restoreAllMocks());

test('all is inherited but the handshake and an outer run', () => {
  const kept = { HOME: '/home/a', PLUGIN_TOKEN: 'x', STATEFUL_OTHER: 'x' };
  const dropped = [
    'TF_PLUGIN_MAGIC_COOKIE', 'PLUGIN_CLIENT_CERT', 'PLUGIN_PROTOCOL_VERSIONS', 'PLUGIN_MIN_PORT',
    'STATEFUL_ID', 'STATEFUL_OUTPUT', 'STATEFUL_JOB_2',
  ];
  jest.replaceProperty(process, 'env', { ...kept, PWD: '/old', ...Object.fromEntries(dropped.map((name) => [name, 'x'])) });
  expect(environmentOf('/new')).toEqual({ ...kept, PWD: '/new' });
});

test('variables win over secrets, and secrets over the environment', async () => {
  const secret = { kind: 'value', value: 'secret' } as const;
  const options = { environment: { A: 'plain', B: 'plain', C: 'plain' }, secrets: { B: secret, C: secret } };
  expect(await printed('echo $A $B $C; pwd', options, { variables: { C: 'variable' } })).toBe(`plain secret variable\n${here()}\n`);
});
