import { createServer } from 'node:net';
import { listen } from '../../../provider/protocol/transport/listen';

test('on Windows, the port is a free one in the range that Terraform gives', async () => {
  const [first, second] = [createServer(), createServer()];
  const { platform } = process;
  Object.defineProperty(process, 'platform', { value: 'win32' });
  try {
    const taken = Number((await listen(first)).address.split(':')[1]);
    jest.replaceProperty(process, 'env', { PLUGIN_MIN_PORT: String(taken), PLUGIN_MAX_PORT: String(taken) });
    await expect(listen(second)).rejects.toThrow(`any loopback port from ${taken} to ${taken}`);
    process.env.PLUGIN_MAX_PORT = String(taken + 20);
    const port = Number((await listen(second)).address.split(':')[1]);
    expect(port).toBeGreaterThan(taken);
    expect(port).toBeLessThanOrEqual(taken + 20);
  } finally {
    Object.defineProperty(process, 'platform', { value: platform });
    jest.restoreAllMocks();
    [first, second].forEach((server) => server.close());
  }
});
