import { canMatch, parsePath } from '../../core/paths';
import { Settings } from '../../settings/settings';
import { isWithinOneSlip } from '../../core/spelling';
import { isAttributes } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Value } from '../../protocol/value';
import { checkValuePaths, refuseOldSpellings } from '../safety-paths';

/**
 * Checks the paths in a map's options against its desired `values`. `ignore_drift` may rightly name a key that only the real value
 * sometimes has. So for that option, it warns only of a likely misspelling, or of a path that is too deep for a map.
 */
export function checkPaths(name: string, settings: Settings, values: Value[], real: Value, call: Call): void {
  refuseOldSpellings(name, settings, values, real);
  const keys = values.flatMap((value) => (isAttributes(value) ? Object.keys(value) : []));
  const isNearMiss = (text: string): boolean => keys.some((key) => isWithinOneSlip(text.toLowerCase(), key.toLowerCase())
    || (parsePath(text)?.[0] === key && text.includes('[')));
  checkValuePaths(name, settings, values, call, settings.ignore_drift?.filter((text) => !canMatch(real, text) && isNearMiss(text)));
}
