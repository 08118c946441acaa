import { Findings } from './compare';
import { Entry, entryOf, Kind, KINDS, providerOptions } from './entries';
import { grouped, REPORT_FILE, reportFile, sourceFiles, UNTOLD } from './files';
import { readOriginal } from './original';
import { messageOf } from '../../../core/diagnostic';
import { oneLine } from '../../../core/text';
import { Address, Template, VALIDATION_TEST } from '../project';

/** A provider with the schema of another. `file` holds the output of `terraform providers schema -json`. */
export function schemaTemplate(address: Address, file: string): Template {
  const original = readOriginal(file, address);
  const all: Findings = { differences: [], faults: [] };
  /** Something that no state depends on may be left out. */
  function attempt<T>(place: string, mayBeLeftOut: boolean, make: (findings: Findings) => T): T[] {
    const own: Findings = { differences: [], faults: [] };
    try {
      const made = make(own);
      if (own.faults.length === 0) {
        all.differences.push(...own.differences);
        return [made];
      }
    } catch (error) {
      own.faults.push(`${place}: ${oneLine(messageOf(error))}`);
    }
    if (mayBeLeftOut) all.differences.push({ kind: 'leftOut', place: own.faults.join(' ') });
    else all.faults.push(...own.faults);
    return [];
  }

  const [options] = attempt('provider', false, (findings) => providerOptions(address, original, findings));
  const entries = (Object.keys(KINDS) as Kind[]).flatMap((kind) => Object.keys(original[KINDS[kind].printed] ?? {}).flatMap((name) =>
    attempt<Entry>(KINDS[kind].prefix + name, kind !== 'resource' && kind !== 'dataSource', (findings) =>
      entryOf(address, original, kind, name, findings))));
  if (all.faults.length > 0) {
    throw new Error(`Nothing was written, because parts of ${file} cannot be expressed. To go on without a type, remove it from the file.`
      + all.faults.map((fault) => `\n  ${fault}`).join(''));
  }
  const known = ['provider', 'resource_identity_schemas', ...Object.values(KINDS).map(({ printed }) => printed)];
  for (const [section, types] of Object.entries(original).filter(([name]) => !known.includes(name))) {
    all.differences.push(...Object.keys(types ?? {}).map((name) => ({ kind: 'leftOut' as const, place: `${name} in ${section}` })));
  }

  return {
    files: { ...sourceFiles(address, options, entries), [REPORT_FILE]: reportFile(all.differences), 'provider.test.mjs': VALIDATION_TEST },
    example: '# Copy a configuration that uses the original provider here.\n',
    guide: 'Each type has a file, whose methods throw until you write them. Remove `read` from a resource that exists only in state. '
      + `${REPORT_FILE} lists what a schema cannot tell, and how this schema differs from the original's.`,
    notes: [
      'Every method throws until you write it. A schema cannot tell:',
      ...UNTOLD.map((line) => `  - ${line}`),
      `${REPORT_FILE} lists how the schema differs from the original's:`,
      ...grouped(all.differences).map(([text, places]) => `  - ${text}: ${places.length}.`),
    ],
  };
}
