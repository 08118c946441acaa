/**
 * The bundles hold this in place of the package `debug`. With DEBUG set, the proxy agents would print a proxy's password and the headers of
 * each request through it.
 */
export default function createDebug(): () => void {
  return () => undefined;
}
