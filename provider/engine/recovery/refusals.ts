import { dirname } from 'node:path';
import { LogEntry, EntryFile } from './entry-file';
import { DiagnosticError, linesFor, paragraphs, Text } from '../../core/diagnostic';

/* The errors that stop a run when a killed apply may have left an object that state lacks. */

export const REPEAT_VARIABLE = 'STATEFUL_REPEAT_CREATE';

const MAX_LISTED = 20;

/** The resource whose create is stopped. */
export interface StoppedResource {
  readonly name: string;
  readonly canImport: boolean;
}

/** Why the object of an earlier create is not adopted. */
export interface Doubt {
  readonly cause: string;
  /** A way on that only this cause has. */
  readonly fix?: Text;
  readonly canRepeat?: boolean;
}

export const DOUBTS = {
  otherEnvironment: {
    cause: 'That apply had other environment variables, so it may have used another remote state, and another system.',
    fix: 'If it did, the object does not belong in this state. Apply with those variables first, which adopts it there.',
  },
  otherPlace: {
    cause: 'The options or the read have changed since, so read may look in another place.',
    fix: 'To have it adopted, apply once with the earlier configuration.',
  },
  needsReplacement: {
    cause: 'The value has since changed in a way that no update can make.',
    fix: 'To have it adopted, apply once with the earlier value.',
  },
  edited: {
    cause: 'The value has been edited since, and read does not find the object with the value that create was sent.',
    fix: 'To have read look for that value, apply once with it.',
  },
  otherValue: { cause: 'The object that read finds does not have the value that create was sent, so it may be somebody else\'s.' },
  noRead: { cause: 'There is no read to check the object with.' },
  noId: { cause: 'Create had not reported an ID, so read cannot look for the object.' },
  secretId: { cause: 'Its ID holds a secret, and so was not recorded.' },
  unfinished: { cause: 'Create had not finished, and read had found an object before it began.' },
  otherOwner: { cause: 'Another instance may have the object in state: neither an address nor a readable state rules that out.' },
} satisfies Record<string, Doubt>;

export function describeEntry(entry: LogEntry): string {
  return `At ${new Date(entry.time).toISOString()}, an apply began to create ${objectOf(entry)} for this resource.`;
}

export function doubtError({ name, canImport }: StoppedResource, { entry, path }: EntryFile, doubt: Doubt): DiagnosticError {
  const { cause, fix, canRepeat } = doubt;
  const repeat = canRepeat && `If it is safe to repeat that create, with the same idempotency key, apply with ${REPEAT_VARIABLE}=1.`;
  return new DiagnosticError(`${name}: an interrupted apply may have left its object`, paragraphs(
    `${describeEntry(entry)} ${cause} Nothing was created or changed.`,
    fix,
    repeat,
    `${settleAdvice(canImport)} Then dismiss the record by removing this file, and apply again:`,
    `  ${path}`,
    'To dismiss every record of this state at once, remove that file\'s directory.',
  ));
}

export function straysError({ name, canImport }: StoppedResource, files: readonly EntryFile[]): DiagnosticError {
  return new DiagnosticError(
    `${name}: an interrupted apply has left objects that state may lack`,
    'This plan does not create the resources that they were for. One of those may be this resource, before it was renamed or edited, so '
    + `nothing was created.\n\n${listOf(files)}\n\nTo have them adopted, plan and apply the earlier configuration on this machine, without `
    + `-target. Or see to each object yourself. ${settleAdvice(canImport)} ${dismissAdvice(files)}`,
  );
}

export function destroyError(files: readonly EntryFile[]): DiagnosticError {
  return new DiagnosticError(
    'This destroy may leave the objects of an interrupted apply',
    `A destroy deletes only what is in state, which may lack these objects. Nothing was deleted.\n\n${listOf(files)}\n\n`
    + `Apply first, so that the provider adopts them, and then destroy. Or delete them by hand. ${dismissAdvice(files)}`,
  );
}

export function lostStateError(directory: string): DiagnosticError {
  return new DiagnosticError(
    'The state file is empty, but an earlier apply had written it',
    'Terraform empties the file before each write, so a kill can leave it so. An apply would then create every object a second time, so '
    + 'nothing was changed. Restore the state, for example from the .backup file beside it.\n\n'
    + `If you have emptied, moved or removed the state on purpose, remove the records of that apply, in this directory:\n\n  ${directory}`,
  );
}

export function cannotRecordError(name: string, fault: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: its create cannot be recorded on this machine`,
    `${fault}. Without a record, a kill could lose the object, so nothing was created. `
    + 'Set XDG_STATE_HOME to a directory that can be written.',
  );
}

function settleAdvice(canImport: boolean): string {
  const keep = canImport ? 'import it with `terraform import ADDRESS ID` (in CDKTF, importFrom)' : 'set adoptExisting to keep it';
  return `If the object exists and is this resource's, ${keep}, or delete it by hand.`;
}

function dismissAdvice([{ path }]: readonly EntryFile[]): string {
  return `Then dismiss each record by removing its file, or all of them by removing this directory:\n\n  ${dirname(path)}`;
}

function listOf(files: readonly EntryFile[]): string {
  return linesFor(files, MAX_LISTED, ({ entry, path }) =>
    `  ${entry.type}: ${objectOf(entry)}, at ${new Date(entry.time).toISOString()}\n    ${path}`);
}

function objectOf({ id, isIdGenerated }: LogEntry): string {
  if (!id) return 'an object whose ID is not known';
  return isIdGenerated ? `an object that state would call ${JSON.stringify(id)}` : JSON.stringify(id);
}
