import { retry } from '../../../provider/process/retry';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

function failing(times: number): jest.Mock<Promise<string>> {
  let count = 0;
  return jest.fn(async () => {
    if (++count <= times) throw new Error(`failure ${count}`);
    return 'done';
  });
}

test('waits longer each time, up to a cap, until it succeeds', async () => {
  const delays: number[] = [];
  const start = Date.now();
  const result = retry(20, new AbortController().signal, failing(12), (_, delay) => delays.push(delay));
  await jest.runAllTimersAsync();
  expect(await result).toBe('done');
  expect(Date.now() - start).toBe(delays.reduce((sum, delay) => sum + delay));
  expect(delays[0]).toBeLessThanOrEqual(625);
  expect(delays[3]).toBeGreaterThanOrEqual(3000);
  expect(delays[11]).toBeLessThanOrEqual(37_500);
});

test.each([0, 2])('gives the last error after %d retries', async (retries) => {
  const result = retry(retries, new AbortController().signal, failing(9), () => {}).catch(String);
  await jest.runAllTimersAsync();
  expect(await result).toBe(`Error: failure ${retries + 1}`);
});

test('an abort ends the wait, and nothing more is tried', async () => {
  const controller = new AbortController();
  const result = retry(5, controller.signal, failing(9), () => {}).catch(String);
  await jest.advanceTimersByTimeAsync(10);
  controller.abort();
  expect(await result).toBe('Error: failure 1');
});

test('no retry is announced after an abort', async () => {
  const onRetry = jest.fn();
  await expect(retry(5, AbortSignal.abort(), failing(9), onRetry)).rejects.toThrow('failure 1');
  expect(onRetry).not.toHaveBeenCalled();
});
