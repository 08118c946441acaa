import { canMatch, parsePath } from '../../core/paths';
import { Settings } from '../../core/settings';
import { isWithinOneSlip } from '../../core/spelling';
import { isUnknown } from '../../engine/decide';
import { isAttributes } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Value } from '../../protocol/value';
import { warnOfUnmatchedPaths } from '../../sdk/plan-warnings';

/**
 * Warns of paths that match nothing in any of a map's desired `values`. `ignore_drift` may rightly name a key that only the real value
 * sometimes has. So for that option, it warns only of a likely misspelling, or of a path that is too deep for a map.
 */
export function checkPaths(name: string, settings: Settings, values: Value[], real: Value, call: Call): void {
  const keys = values.flatMap((value) => (isAttributes(value) ? Object.keys(value) : []));
  const isNearMiss = (text: string): boolean => keys.some((key) => isWithinOneSlip(text.toLowerCase(), key.toLowerCase())
    || (parsePath(text)?.[0] === key && text.includes('[')));
  warnOfUnmatchedPaths(name, settings, (text, option) => values.some((value) => canMatch(value, text, isUnknown))
    || (option === 'ignore_drift' && (canMatch(real, text) || !isNearMiss(text))), call);
}
