import { StoredIds, Withheld } from './record';
import { Learned } from './drift/learned';
import { DiagnosticError } from '../core/diagnostic';
import { StoredFiles } from '../handlers/code-files';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';
import { parseJson } from '../core/json-parse';
import { escapeUnit, writeJson } from '../core/json-write';
import { oncePerText } from '../core/lazy';
import { MAX_DEPTH } from '../core/limits';
import { orElse } from '../core/or-else';

/** A create or update that a provisioner of the classic wiring has yet to run, or one that has failed. */
export interface Job {
  readonly event: 'create' | 'update';
  readonly previous?: Json;
  /** What read gave before the job, if that was not `previous`. */
  readonly seen?: Json;
  readonly failed?: boolean;
}

/**
 * The `memo` attribute: what a resource must remember beyond its arguments. It is an attribute, and not
 * the protocol's private data, because provisioners need it and Terraform drops that data from tainted resources.
 * The format is released, so fields may only be added; see docs/how-it-works/state-formats.md. No field is a plain number.
 */
export interface Memo extends StoredIds {
  /** Copies of the scripts that must run after the resource has left the configuration. */
  readonly files?: StoredFiles;
  /** In plain HCL: the new digests of the scripts that the last refresh found different from their copies, by path. */
  readonly editedScripts?: JsonObject;
  /** We made the object, so we may delete it. */
  readonly owned?: boolean;
  readonly job?: Job;
  /** What the last refresh found, when that was not the desired value. */
  readonly real?: Json;
  readonly gone?: boolean;
  /** The outputs that create and update reported, before read was laid over them. */
  readonly reported?: JsonObject;
  /** Set while `desired` in state shows what refresh found, in place of what was applied. */
  readonly drifted?: { readonly applied: Json };
  /** Imported with an ID alone: the next apply records the rest. */
  readonly imported?: boolean;
  readonly wasImported?: boolean;
  /** With `imported`: the ID is that of a `null_resource`. */
  readonly wasMoved?: boolean;
  readonly learned?: Learned;
  readonly withheld?: Withheld;
  /** The digests of the files that `trigger_files` matched, by path. */
  readonly triggerFiles?: JsonObject;
  /** For a `StatefulFile`: the names that it has written in its directory. Release 0.2.0 stored none, and a single file has `[]`. */
  readonly written?: readonly string[];
  /** All outputs. It is set only while the output attributes are limited to the keys that a plan with stable outputs promised. */
  readonly outputs?: JsonObject;
}

export function readMemo(attribute: unknown): Memo {
  return typeof attribute === 'string' ? memoObject(attribute) as Memo : {};
}

export function writeMemo(memo: Memo): string {
  const files = memo.files && Object.keys(memo.files).length > 0 ? memo.files : undefined;
  return memoText({ ...memo, files, job: memo.job && defined(memo.job) });
}

/** The JSON object in a `memo` attribute, or `undefined` if it holds something else, as it does under a mocked provider. */
export const parseMemo = oncePerText((text): JsonObject | undefined => {
  const memo = orElse<Json>(null, () => parseJson(text, MAX_DEPTH + 2));
  return isJsonObject(memo) ? memo : undefined;
});

export function memoObject(text: string): JsonObject {
  const memo = parseMemo(text);
  if (memo) return memo;
  throw new DiagnosticError(
    'The memo attribute in state cannot be read',
    'The provider did not write it, so nothing is known of the object, and nothing was run. Restore the state from a backup, '
    + 'or remove the resource with `terraform state rm` and import it.',
  );
}

/** Writes the fields that are set as JSON. Terraform normalises attributes to Unicode NFC, so text that NFC would change is escaped. */
export function memoText(memo: object): string {
  const text = writeJson(defined(memo));
  return text === text.normalize() ? text : text.replace(/[^ -~]/g, escapeUnit);
}

function defined(source: object): JsonObject {
  return dict(Object.entries(source).filter(([, value]) => value !== undefined && value !== false));
}
