import { log } from '../../../provider/protocol/log';

afterEach(() => jest.restoreAllMocks());

function linesOf(environment: NodeJS.ProcessEnv, message: string): string[] {
  jest.replaceProperty(process, 'env', environment);
  const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  log('info', message);
  return write.mock.calls.map(([line]) => String(line));
}

test.each([
  [{}, 0],
  [{ TF_LOG: 'WARN' }, 0],
  [{ TF_LOG: 'info' }, 1],
  [{ TF_LOG: 'JSON' }, 1],
  [{ TF_LOG: 'TRACE', TF_LOG_PROVIDER: 'OFF' }, 0],
])('with %j, an info message makes %i lines', (environment, count) => {
  expect(linesOf(environment, 'hello')).toHaveLength(count);
});

test('splits a long message into lines that go-plugin can parse', () => {
  const message = '\u0001'.repeat(50_000);
  const lines = linesOf({ TF_LOG: 'info' }, message);
  expect(Math.max(...lines.map((line) => Buffer.byteLength(line)))).toBeLessThan(64 * 1024);
  expect(lines.map((line) => JSON.parse(line)['@message']).join('')).toBe(message);
});
