import type * as V8 from 'node:v8';

/** Node 20's V8. Later ones have other flags for this. */
const TUNED_V8 = '11.3.';

/** How many bytes of bytecode a function runs before V8 optimizes it. */
const BUDGET = { usual: 67_584, raised: 50_000_000 };

/** A changed flag makes V8 reject cached code, also that of Node's own modules. By this call they have been loaded. */
const FIRST_CALL = 12;

/**
 * In a run of hundreds of objects, V8 spends a quarter of the provider's CPU time on optimizing functions, and the run ends before
 * that pays. This leaves the optimizer only the loops that are really hot. Call the result for each call from Terraform.
 */
export function delayOptimizer(): () => void {
  let calls = 0;
  return () => {
    if (++calls !== FIRST_CALL || !process.versions.v8.startsWith(TUNED_V8)) return;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a short run never needs it
    const { setFlagsFromString } = require('node:v8') as typeof V8;
    setFlagsFromString(`--interrupt-budget=${BUDGET.raised}`);
    // The code cache is written at exit, and must match the flags of the next start.
    process.prependOnceListener('exit', () => setFlagsFromString(`--interrupt-budget=${BUDGET.usual}`));
  };
}
