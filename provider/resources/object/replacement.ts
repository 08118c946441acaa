import { isFile } from '../file/file';
import { objectName } from './state';
import { Path } from '../../core/json';
import { selectPaths } from '../../core/paths';
import { isUnknown } from '../../engine/decide';
import { isKnown } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { settingsSoFar } from '../configured';
import { ChangeToPlan } from '../definition';

/**
 * Names the part of `desired` that forces a replacement, because Terraform's renderer drops "forces replacement" anywhere in a dynamic
 * attribute. It quotes the entries of `replace_on` and not the keys of the value, which may be sensitive.
 */
export function explainReplacement({ config, comparison: { record, desired }, decision }: ChangeToPlan, call: Call): void {
  const { action, paths, isPrecaution } = decision;
  // A precaution has a warning of its own.
  if (action !== 'replace' || paths.length === 0 || isPrecaution) return;
  const settings = settingsSoFar(config);
  const isForcing = (root: Path): boolean =>
    paths.some((path) => root.slice(0, path.length).every((step, index) => String(step) === String(path[index])));
  const listed = (settings.replace_on ?? [])
    .filter((text) => [record.applied, desired].some((value) => selectPaths(value, text, isUnknown).some(isForcing)));
  const names = listed.join(', ');
  const reason = (): string => {
    if (isFile(settings)) return 'A change of path or host, or between a file and a directory, replaces a file.';
    if (listed.length > 0) return `replaceOn (replace_on) lists ${names}.`;
    return isKnown(config.replace_on ?? null)
      ? 'It has no update command, so every change of desired replaces it.'
      : 'replaceOn (replace_on) is not known until apply, so it may list what has changed.';
  };
  // Terraform shows only one of the warnings that share a summary, so the summary has the names.
  call.warn(`${objectName(settings)} will be replaced, because of a change to ${names || 'desired'}`, reason());
}
