import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { decode, encode } from '@msgpack/msgpack';
import { buildSync } from 'esbuild';
import { PluginHost } from './plugin-host';
import { Health } from '../../../provider/protocol/generated/health_pb';
import { GRPCController } from '../../../provider/protocol/generated/plugin_pb';
import { Provider } from '../../../provider/protocol/generated/tfplugin6_pb';
import { createCertificate } from '../../../provider/protocol/transport/certificate';
import { MAGIC_COOKIE } from '../../../provider/protocol/transport/handshake';
import { until } from '../../support/until';

const directory = mkdtempSync(join(tmpdir(), 'serve-test-'));
const program = join(directory, 'provider.js');
const events = (): string => readFileSync(join(directory, 'events'), 'utf8').trim().replaceAll('\n', ' ');
let host: PluginHost;

beforeAll(() => {
  buildSync({ entryPoints: [join(__dirname, 'fixture-provider.ts')], outfile: program, bundle: true, platform: 'node' });
});
beforeEach(() => writeFileSync(join(directory, 'events'), ''));
afterAll(() => rmSync(directory, { recursive: true }));

async function start(environment: NodeJS.ProcessEnv = {}, args = [program]): Promise<void> {
  host = await PluginHost.start(args, directory, environment);
}

/** Null stands for no object. */
async function apply(prior: string | null, planned: string | null): Promise<{ state: unknown; errors: string[] }> {
  const [priorState, plannedState] = [prior, planned].map((value) => ({ msgpack: encode(value === null ? null : { value }) }));
  const request = { typeName: 'thing', priorState, plannedState, config: plannedState };
  const response = await host.call(Provider.method.applyResourceChange, request);
  return { state: response.newState && decode(response.newState.msgpack), errors: response.diagnostics.map(({ summary }) => summary) };
}

test.each([
  [{}, 'This program is a provider'],
  [{ TF_PLUGIN_MAGIC_COOKIE: MAGIC_COOKIE, PLUGIN_PROTOCOL_VERSIONS: '4,5' }, 'offered only 4,5'],
])('does not start with the environment %j', (env, reason) => {
  expect(spawnSync(process.execPath, [program], { env, encoding: 'utf8' }))
    .toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(reason) });
});

describe('a running provider', () => {
  afterEach(async () => {
    host.session.destroy();
    host.child.kill();
    await host.exited;
  });

  test('serves only the holder of the client certificate, on a private socket', async () => {
    await start();
    expect(host.handshake).toMatch(/^1\|6\|unix\|[^|]+\|grpc\|[A-Za-z\d+/]+\n$/);
    expect(statSync(dirname(host.socket)).mode & 0o777).toBe(0o700);
    // The provider hangs up after the handshake. That ends the call without a status, or fails the socket if data was in flight.
    const hungUp = /^(gRPC status undefined|read ECONNRESET|write EPIPE)$/;
    await expect(host.call(Health.method.check, {}, host.connect())).rejects.toThrow(hungUp);
    await expect(host.call(Health.method.check, {}, host.connect(createCertificate()))).rejects.toThrow(hungUp);
    await expect(host.call(Health.method.check, {})).resolves.toMatchObject({ status: 1 });
  });

  test('removes its socket once Terraform has connected, so that a kill leaves nothing', async () => {
    await start();
    await apply(null, 'a');
    expect(existsSync(dirname(host.socket))).toBe(false);
    expect((await apply(null, 'b')).state).toMatchObject({ value: 'b' });
  });

  test('removes its socket when it ends before any call', async () => {
    await start();
    expect(existsSync(dirname(host.socket))).toBe(true);
    host.child.kill('SIGTERM');
    await host.exited;
    expect(existsSync(dirname(host.socket))).toBe(false);
  });

  test('works without TLS, and under a long TMPDIR', async () => {
    const long = join(directory, 'x'.repeat(120));
    mkdirSync(long);
    await start({ PLUGIN_CLIENT_CERT: '', TMPDIR: long });
    expect(host.socket.length).toBeLessThan(104);
    await expect(host.call(Health.method.check, {})).resolves.toMatchObject({ status: 1 });
  });

  test('says that it lacks a method', async () => {
    await start();
    await expect(host.call({ ...Health.method.check, name: 'Watch' }, {})).rejects.toThrow('gRPC status 12');
  });

  test('keeps the prior state when a change fails', async () => {
    await start();
    expect(await apply(null, 'fail')).toEqual({ state: null, errors: ['It failed'] });
    expect(await apply('old', 'fail')).toEqual({ state: { value: 'old' }, errors: ['It failed'] });
    expect(await apply('fail', null)).toEqual({ state: { value: 'fail' }, errors: ['It failed'] });
    expect(await apply('old', null)).toEqual({ state: null, errors: [] });
  });

  test('refuses state from a newer provider', async () => {
    await start();
    const request = { typeName: 'thing', version: 2n, rawState: { json: Buffer.from('{}') } };
    const { diagnostics } = await host.call(Provider.method.upgradeResourceState, request);
    expect(diagnostics).toMatchObject([{ summary: 'The state was written by a newer provider' }]);
  });

  test('carries several large values at once', async () => {
    await start();
    const values = ['a', 'b', 'c'].map((letter) => letter.repeat(12 * 1024 * 1024));
    const results = await Promise.all(values.map((value) => apply(null, value)));
    expect(results.map(({ state }, index) => (state as { value: string }).value === values[index])).toEqual([true, true, true]);
  });

  test.each<[string, () => unknown]>([
    ['SIGINT', () => host.child.kill('SIGINT')],
    ['StopProvider', () => host.call(Provider.method.stopProvider, {})],
  ])('cancels present and later calls on %s, and still answers', async (_name, stop) => {
    await start();
    const call = apply(null, 'hang');
    await until(() => events() === 'started');
    await stop();
    await call;
    await apply(null, 'hang');
    expect(events()).toBe('started stopped started stopped');
  });

  test.each<[string, () => unknown]>([
    ['Shutdown', () => host.call(GRPCController.method.shutdown, {})],
    ['SIGTERM', () => host.child.kill('SIGTERM')],
    ['a lost connection', () => host.session.destroy()],
  ])('ends its calls and closes on %s, even when nobody reads its log', async (_name, end) => {
    await start({ TF_LOG: 'info' });
    const call = apply(null, 'hang').catch(() => undefined);
    await until(() => events() === 'started');
    host.child.stderr.destroy();
    await end();
    expect(await host.exited).toEqual([0, null]);
    expect(events()).toBe('started stopped closed');
    await call;
  });

  test('answers Shutdown before it exits, also when no other call is in flight', async () => {
    await start();
    await host.call(GRPCController.method.shutdown, {});
    expect(await host.exited).toEqual([0, null]);
  });

  test('exits when its parent dies, though the connection stays open', async () => {
    await start({}, ['-e', 'require("node:child_process").spawn(process.execPath, [process.argv[1]], { stdio: "inherit" })', program]);
    const call = apply(null, 'hang');
    await until(() => events() === 'started');
    host.child.kill('SIGKILL');
    await call;
    expect(await host.exited).toEqual([null, 'SIGKILL']);
    expect(events()).toBe('started stopped closed');
  });
});
