/** Gives whole numbers from 0 to below `limit`: the same ones for the same seed, which must be above 0. */
export function seeded(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => (state = (state * 48271) % 2147483647) % limit;
}
