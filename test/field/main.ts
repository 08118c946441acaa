// `npm run field -- [SERVER [KIND]] [--keep]`. With --keep, the projects, the state and the log of every command stay on disk.
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { jupyterhub } from './kinds/jupyterhub';
import { kubernetes } from './kinds/kubernetes';
import { powerdns } from './kinds/powerdns';
import { vault } from './kinds/vault';
import { runField } from './run';
import { Row } from './trial';

const FIELDS = [powerdns, vault, kubernetes, jupyterhub];
/** How many of all the kinds must work with no edit. */
const MIN_UNEDITED = 22;

function verdict({ failure, lines }: Row): string {
  if (failure) return `${failure.silent ? 'IS SILENTLY WRONG' : 'fails'} at ${failure.step}`;
  return lines > 0 ? `works with ${lines} lines of TypeScript` : 'works with no edit';
}

function choose<Item extends { name: string }>(items: readonly Item[], wanted?: string): Item[] {
  const chosen = items.filter(({ name }) => wanted === undefined || name === wanted);
  if (chosen.length === 0) throw new Error(`"${wanted}" is not one of ${items.map(({ name }) => name).join(', ')}.`);
  return chosen;
}

async function main(args: string[]): Promise<boolean> {
  const [serverName, kindName] = args.filter((arg) => arg !== '--keep');
  const all: Row[] = [];
  const table: string[] = [];
  const checkFaults: string[] = [];
  for (const field of choose(FIELDS, serverName)) {
    const kinds = choose(field.kinds, kindName);
    const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), `stateful-field-${field.name}-`)));
    console.log(`Trying ${field.name} in ${directory}`);
    const { rows, faults } = await runField(field, kinds, directory)
      .finally(() => args.includes('--keep') || fs.rmSync(directory, { recursive: true }));
    for (const row of rows) {
      if (row.failure) console.log(`  ${row.kind.name} ${verdict(row)}: ${row.failure.reason.trim().replace(/\n+/g, '\n      ')}`);
      table.push(field.name.padEnd(12) + row.kind.name.padEnd(18) + verdict(row));
    }
    all.push(...rows);
    checkFaults.push(...faults.map((fault) => `${field.name}: ${fault}`));
  }
  const working = all.filter(({ failure }) => !failure);
  const unedited = working.filter(({ lines }) => lines === 0).length;
  const summary = `Of ${all.length} kinds, ${unedited} work with no edit, ${working.length - unedited} with TypeScript, `
    + `and ${all.length - working.length} fail.`;
  console.log(['', ...table, '', ...checkFaults, summary].join('\n'));
  const enough = serverName !== undefined || unedited >= MIN_UNEDITED;
  if (!enough) console.log(`At least ${MIN_UNEDITED} must work with no edit.`);
  return enough && working.length === all.length && checkFaults.length === 0;
}

main(process.argv.slice(3)).catch((error) => console.error(error.message)).then((passed) => (process.exitCode = passed ? 0 : 1));
