import { settingsSoFar } from './configured';
import { Layout, PLAIN_LAYOUT } from './layout';
import { DiagnosticError } from '../core/diagnostic';
import { dict, JsonObject, mapValues } from '../core/json';
import { Memo, parseMemo, writeMemo } from '../engine/memo';
import { digestOnDisk, shortDigest } from '../handlers/code-files';
import { isAttributes, isKnown } from '../protocol/convert';
import { Attributes, UNKNOWN, Value } from '../protocol/value';
import { CODE_ATTRIBUTES, filesKeptInState } from '../settings/settings';

/*
 * In plain HCL, an edited script changes only its copy in `memo`, which a plan hides. The attribute `script_digests` shows the edit.
 * Under a construct the attribute is null, because the path of each script has its digest.
 *
 * Terraform plans again at apply, and fails if a known value has changed. A script may be edited between those two plans, so a plan
 * never takes a digest from the disk. Refresh notes the digests of edited scripts in `memo`, and both plans start from that state.
 */

/** The arguments that say which scripts state keeps. */
const DECIDING_ARGUMENTS = [...CODE_ATTRIBUTES, 'secrets', 'ssh', 'construct'];

/** Maintains `script_digests` for a map, a string or an object. */
export const SCRIPT_DIGESTS_LAYOUT: Layout = {
  ...PLAIN_LAYOUT,
  savePlan: (plan, { prior, config }) => ({ ...plan, planned: { ...plan.planned, script_digests: plannedDigests(prior, config) } }),
  save: (state, _source, outcome) => ({ state: outcome === 'refreshed' ? withEditsNoted(state) : withKnownDigests(state) }),
};

/** For an upgrade. State without the attribute gains it before the plan, and so plans no change. */
export function withScriptDigests(stored: JsonObject): JsonObject {
  return { ...stored, script_digests: digestsOfCopies(memoIn(stored)) };
}

/** It is empty under a construct, and for the random text with which a mocked provider fills `memo`. */
function memoIn({ construct, memo }: Attributes): Memo {
  return (!construct && typeof memo === 'string' && parseMemo(memo)) || {};
}

function digestsOfCopies({ files }: Memo): JsonObject | null {
  return files ? mapValues(files, ({ sha256 }) => shortDigest(sha256)) : null;
}

function withEditsNoted(state: Attributes): Attributes {
  const memo = memoIn(state);
  const { files } = memo;
  if (!files) return state;
  const edited = filesKeptInState(settingsSoFar(state)).flatMap((code): [string, string][] => {
    try {
      const digest = digestOnDisk(code);
      return digest === files[code.path]?.sha256 ? [] : [[code.path, shortDigest(digest)]];
    } catch (error) {
      // A script may be gone with its resource. If the configuration still names the script, the plan reports it.
      if (error instanceof DiagnosticError) return [];
      throw error;
    }
  });
  if (edited.length === 0 && !memo.editedScripts) return state;
  return { ...state, memo: writeMemo({ ...memo, editedScripts: edited.length > 0 ? dict(edited) : undefined }) };
}

function plannedDigests(prior: Attributes | null, config: Attributes): Value {
  if (typeof config.construct === 'string' && config.construct !== '') return null;
  if (!DECIDING_ARGUMENTS.every((name) => isKnown(config[name] ?? null))) return UNKNOWN;
  const memo = prior ? memoIn(prior) : {};
  const copies = digestsOfCopies(memo);
  const paths = filesKeptInState(settingsSoFar(config)).map(({ path }) => path);
  return paths.length === 0 ? null : dict(paths.map((path) => [path, memo.editedScripts?.[path] ?? copies?.[path] ?? UNKNOWN]));
}

/** A digest that the plan showed stays, even if the script has been edited again. The next upgrade corrects it. */
function withKnownDigests(state: Attributes): Attributes {
  const { script_digests: planned = null } = state;
  if (isKnown(planned)) return state;
  const copies = digestsOfCopies(memoIn(state));
  const digests = isAttributes(planned) ? mapValues(planned, (value, path) => (isKnown(value) ? value : copies?.[path] ?? null)) : copies;
  return { ...state, script_digests: digests };
}
