/**
 * For a class that CDKTF's test matchers cannot find. They compare a block's type with `tfResourceType`, so without one,
 * `.not.toHaveResource()` would always pass. This makes it throw. A subclass can still declare its own.
 */
export function refuseMatchers(constructClass: object, reason: string): void {
  Object.defineProperty(constructClass, 'tfResourceType', {
    configurable: true,
    get(this: { name: string }): never {
      throw new Error(`${this.name} has no tfResourceType for a test matcher: ${reason}`);
    },
    set(this: object, value: unknown): void {
      Object.defineProperty(this, 'tfResourceType', { value, configurable: true, enumerable: true, writable: true });
    },
  });
}
