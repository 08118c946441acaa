import { Field, Kind } from './kind';
import { Project } from './project';
import { Shell } from './shell';
import { Row, Trial } from './trial';

export const MAX_LINES = 20;

/** Tries kinds on a new server, in an empty directory. `faults` are those of `check`. */
export async function runField(field: Field, kinds: readonly Kind[], directory: string): Promise<{ rows: Row[]; faults: string[] }> {
  const server = await field.start();
  const settings = { base_url: server.baseUrl, ca_file: server.caFile, [field.credential]: server.token };
  const variables = Object.entries(settings).map(([name, value]) => [`${field.name}_${name}`.toUpperCase(), value]);
  const shell = new Shell(directory, Object.fromEntries(variables));
  const project = new Project(field, server, shell);
  let rows: Row[] = kinds.map((kind) => ({ kind, lines: 0 }));
  let faults: string[] = [];
  let step = 'new';
  try {
    await project.create();
    step = 'check';
    faults = await project.check();
    step = 'build';
    rows = kinds.map((kind) => ({ kind, ...project.typeOf(kind) }));
    for (const row of rows) {
      if (!row.type) row.failure = { step: 'new', reason: 'It has no type.', silent: false };
      if (row.lines > MAX_LINES) row.failure = { step, reason: `Its TypeScript is over ${MAX_LINES} lines.`, silent: false };
    }
    await project.build();
    step = 'terraform';
    await new Trial(rows, server.request, shell, field.parallelism).run(field.name, project);
  } catch (error) {
    for (const row of rows) row.failure ??= { step, reason: (error as Error).message, silent: false };
  } finally {
    await server.stop();
  }
  return { rows, faults };
}
