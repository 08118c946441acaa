import { allowanceIn } from '../../../../provider/rest/client/allowance';
import { ServerLimit } from '../../../../provider/rest/client/server-limit';

const NOW = 1_800_000_000_000;
beforeEach(() => jest.useFakeTimers({ now: NOW }));
afterEach(() => jest.useRealTimers());

test.each<[Record<string, string>, number | undefined, number | undefined]>([
  [{ ratelimit: '"day";r=90;t=5000, "burst";r=4;t=30' }, 4, 30_000],
  [{ ratelimit: 'limit=10, remaining=4, reset=30' }, 4, 30_000],
  [{ 'ratelimit-remaining': '4', 'ratelimit-reset': '0.5' }, 4, 500],
  [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1800000030' }, 0, 30_000],
  [{ 'x-rate-limit-remaining': '0', 'x-rate-limit-reset': '1800000030000' }, 0, 30_000],
  [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': new Date(NOW + 30_000).toISOString() }, 0, 30_000],
  [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1800000130', 'date': new Date(NOW + 100_000).toUTCString() }, 0, 30_000],
  [{ 'x-ratelimit-remaining': '0' }, 0, 1000],
  [{ 'x-ratelimit-remaining': '-1' }, undefined, undefined],
  [{ ratelimit: 'nonsense' }, undefined, undefined],
])('%j allows %s requests for %s ms', (headers, remaining, resetMs) => {
  expect(allowanceIn({ headers })).toEqual(resetMs && { remaining, resetMs });
});

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Ten callers send `each` requests in turn to a server about 100 ms away. It gives the status and time of each arrival. */
async function load(each: number, answer: () => [number, Record<string, string>], deadline = Infinity) {
  const limit = new ServerLimit();
  const arrivals: { status: number; at: number }[] = [];
  let sent = 0;
  const send = async () => {
    const jitter = (sent++ * 37) % 40;
    await sleep(30 + jitter);
    const [status, headers] = answer();
    arrivals.push({ status, at: Date.now() - NOW });
    await sleep(30 + (jitter * 7) % 40);
    return { status, headers, body: Buffer.alloc(0), url: new URL('http://127.0.0.1') };
  };
  const done = Promise.all(Array.from({ length: 10 }, async () => {
    for (let round = 0; round < each; round++) await limit.run(send, new AbortController().signal, deadline);
  }));
  await jest.runAllTimersAsync();
  await done;
  return arrivals;
}

const WINDOWS = { fixed: (now: number) => now - (now + 300) % 1000, sliding: (now: number) => now - 999 };
const RESETS = {
  'seconds': (end: number) => Math.ceil((end - Date.now()) / 1000),
  'a time': (end: number) => Math.ceil(end / 1000),
  'a time rounded down': (end: number) => Math.floor(end / 1000),
};

describe.each(Object.entries(WINDOWS))('at 10 requests in a %s second', (_kind, startOf) => {
  test.each(Object.entries(RESETS))('with the reset as %s, none is refused', async (_form, reset) => {
    let taken = Array<number>(7).fill(NOW);
    const arrivals = await load(10, () => {
      taken = [...taken.filter((at) => at >= startOf(Date.now())), Date.now()];
      const end = (startOf === WINDOWS.fixed ? startOf(Date.now()) : taken[0]) + 1000;
      return [taken.length > 10 ? 429 : 200, { 'ratelimit-remaining': `${10 - taken.length}`, 'ratelimit-reset': `${reset(end)}` }];
    });
    expect(arrivals.map(({ status }) => status)).toEqual(Array(100).fill(200));
    expect(arrivals[99].at).toBeLessThan(22_000);
  });
});

test('one refusal holds all requests back', async () => {
  const arrivals = await load(1, () => (Date.now() < NOW + 3000 ? [429, { 'retry-after': '3' }] : [200, {}]));
  expect(arrivals.map(({ status }) => status)).toEqual([429, ...Array(9).fill(200)]);
});

test.each([
  ['without a limit', {}],
  ['far from the limit', { ratelimit: 'r=4000;t=60' }],
  ['for a reset after its time-out', { ratelimit: 'r=0;t=3600' }],
])('no request waits %s', async (_, headers) => {
  expect((await load(5, () => [200, headers], NOW + 300_000))[49].at).toBeLessThan(800);
});
