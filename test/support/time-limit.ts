/** For each limit in milliseconds, what the latest timer of that length would do. */
const expiries = new Map<number, () => void>();

globalThis.setTimeout = new Proxy(setTimeout, {
  apply(real, self, args) {
    if (expiries.has(args[1])) expiries.set(args[1], args[0]);
    return Reflect.apply(real, self, args);
  },
});

/** A time limit that is up only when the test says so. A short one could be up before the work has reached the state under test. */
export function heldTimeLimit(): { seconds: number; expire(): void } {
  const seconds = 7000 + expiries.size;
  expiries.set(seconds * 1000, () => {
    throw new Error(`Nothing has a time limit of ${seconds} s.`);
  });
  return { seconds, expire: () => expiries.get(seconds * 1000)!() };
}
