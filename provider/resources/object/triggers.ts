import { objectName } from './state';
import { readTriggerFiles, TriggerFiles } from './trigger-files';
import { DiagnosticError, linesFor, messageOf } from '../../core/diagnostic';
import { JsonObject } from '../../core/json';
import { filledText, listOf, refuse } from '../../core/readers';
import { baseDirectory } from '../../engine/base-directory';
import { Decision } from '../../engine/decide';
import { TriggerChange, Triggers } from '../../engine/triggers';
import { isKnown, toJson } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { settingsSoFar } from '../configured';

/*
 * The digests of files are kept in `memo`, which is unknown in a plan. Terraform plans again at apply and refuses any known value
 * that has changed, so a digest in the plan would fail the apply whenever a file is written in between.
 */

const SHOWN_FILES = 20;

/** Returns the globs of `trigger_files`, or `undefined` if that argument is unset or unknown. */
export function globsIn({ trigger_files: value = null }: Attributes): string[] | undefined {
  if (value === null || !isKnown(value)) return undefined;
  const globs = listOf(filledText)(toJson(value), ['trigger_files']);
  const onlyExcludes = globs.length > 0 && globs.every((glob) => glob.startsWith('!'));
  return onlyExcludes
    ? refuse(['trigger_files'], 'has only globs that start with !, which only exclude files. Add a glob that includes '
    + 'some')
    : globs;
}

/** The digests of the files as they are now. */
export function digestsNow(attributes: Attributes): JsonObject | undefined {
  return filesOf(attributes)?.digests;
}

/** The triggers of a configuration. It warns of a glob that matches nothing. */
export function planTriggers(config: Attributes, recorded: Triggers | undefined, call: Call): Triggers<Value> {
  const files = filesOf(config, recorded?.files);
  if (files?.unmatched.length) {
    const settings = settingsSoFar(config);
    call.warn(
      `${objectName(settings)}: a glob in triggerFiles (trigger_files) matches nothing`,
      `No file matches ${files.unmatched.join(', ')}, from ${baseDirectory(settings)}. Files that it matched before do not count as `
      + 'removed. Correct the glob, create the files before the plan, or remove the glob.',
    );
  }
  return { values: config.triggers ?? undefined, files: isKnown(config.trigger_files ?? null) ? files?.digests : UNKNOWN };
}

/**
 * Warns of trigger changes that Terraform's diff cannot show. Changes to `triggers` are left to the diff, because only Terraform knows
 * which of them are sensitive.
 */
export function explainTriggers(name: string, { action, triggers = [] }: Decision, call: Call): void {
  if (action === 'record' && triggers.length > 0) {
    call.warn(
      `${name}: its new triggers are only recorded`,
      'It cannot be updated in place, and there are no earlier triggers to compare them with, so nothing runs. From now on, a change of '
      + 'them replaces it. To replace it now, apply with -replace.',
    );
  }
  const files = triggers.filter(({ part, how }) => part === 'files' && how !== 'first');
  if (files.length === 0) return;
  // Terraform shows only one of the warnings that share a summary, and in plain HCL all objects have the same name.
  const first = files[0].name === undefined ? '' : `: ${files[0].name}${files.length > 1 ? ` and ${files.length - 1} more` : ''}`;
  const summary = `${name} will be ${action === 'replace' ? 'replaced' : 'updated'}, because of triggerFiles (trigger_files)${first}`;
  call.warn(summary, linesFor(files, SHOWN_FILES, describe));
}

function describe({ name, how }: TriggerChange): string {
  return name === undefined ? '  The globs are not known until apply.' : `  ${how}: ${name}`;
}

function filesOf(attributes: Attributes, recorded?: JsonObject): TriggerFiles | undefined {
  const globs = globsIn(attributes);
  if (!globs) return undefined;
  const settings = settingsSoFar(attributes);
  try {
    return readTriggerFiles(globs, baseDirectory(settings), recorded);
  } catch (error) {
    throw new DiagnosticError(
      `${objectName(settings)}: cannot read triggerFiles (trigger_files)`,
      `${messageOf(error)}\n\nNothing was run. Make the file readable, or correct the glob.`,
      ['trigger_files'],
    );
  }
}
