import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { buildEntry } from './builds';
import { CONTENDERS } from './contenders';
import { discover } from './discover';
import { longList } from './long-list';
import { manyTypes } from './many-types';
import { network, NETWORK_ROWS } from './network';
import { growth, start, synth } from './overheads';
import { chart, ratiosTable, Result, table, timesTable } from './report';
import { Phase, PHASES, runContender } from './runs';
import { WorkspaceOptions } from '../testing';

/* See docs/how-it-works/performance.md for the method and the flags. */

const { values: flags } = parseArgs({
  args: process.argv.slice(3),
  options: {
    sizes: { type: 'string', default: '1,100,300,1000' },
    rounds: { type: 'string' },
    phases: { type: 'string', default: PHASES.join() },
    overheads: { type: 'string', default: 'start,synth,growth,list,types,discover' },
    network: { type: 'string', default: NETWORK_ROWS.join() },
    only: { type: 'string' },
    shell: { type: 'string' },
    customcrud: { type: 'string' },
    restapi: { type: 'string' },
    restful: { type: 'string' },
    gitea: { type: 'string' },
    chart: { type: 'string' },
  },
});

const TOOLS = path.join(__dirname, '..', '.tools');
const SIZES = flags.sizes.split(',').filter(Boolean).map(Number);
const CHOSEN = CONTENDERS.filter(({ name, isPeer }) => (flags.only?.split(',').includes(name) ?? true) && (!isPeer || name in flags));

/** A home directory whose implied mirror has every other provider. */
function createHome(home: string): WorkspaceOptions {
  const mirror = path.join(home, '.terraform.d', 'plugins');
  for (const tool of ['providers', 'go-providers']) fs.cpSync(path.join(TOOLS, tool, 'plugins'), mirror, { recursive: true });
  const platform = `${process.platform}_${process.arch === 'x64' ? 'amd64' : process.arch}`;
  for (const name of ['shell', 'customcrud', 'restapi', 'restful', 'gitea'] as const) {
    const binary = flags[name];
    if (binary) fs.cpSync(binary, path.join(mirror, 'terraform.local/bench', name, '1.0.0', platform, `terraform-provider-${name}`));
  }
  for (const { entry, runtime } of SIZES.length > 0 ? CHOSEN : []) {
    if (entry) buildEntry(home, entry, runtime);
  }
  // Node reads extra certificates at every start, which would count against us alone.
  const unset = Object.keys(process.env).filter((name) => /^(TF_|XDG_|NODE_EXTRA_CA_CERTS)/.test(name)).map((name) => [name, undefined]);
  return { terraform: path.join(TOOLS, 'terraform', 'bin', 'terraform'), env: { ...Object.fromEntries(unset), HOME: home } };
}

async function measure(size: number, options: WorkspaceOptions): Promise<Result[]> {
  const results: Result[] = CHOSEN.map((contender) => ({ contender, size, rounds: [] }));
  const rounds = Number(flags.rounds ?? (size < 1000 ? 3 : 1));
  for (let round = 1; round <= rounds; round++) {
    // Interleaved, so that a slow spell of the machine falls on all.
    for (const result of results) {
      const run = await runContender(result.contender, size, flags.phases.split(',') as Phase[], options);
      result.rounds.push(run);
      const times = Object.values(run.usages).map(({ seconds }) => seconds.toFixed(1));
      console.error(`${size} objects, round ${round}, ${result.contender.name}: ${times.join(' ')}`);
    }
  }
  return results;
}

async function main(): Promise<void> {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-bench-'));
  try {
    const options = createHome(home);
    console.log(`${os.cpus().length} × ${os.cpus()[0].model}, Node ${process.versions.node}\n`);
    for (const size of SIZES) {
      const results = await measure(size, options);
      console.log(`${timesTable(results)}\n\n${ratiosTable(results)}\n`);
      if (flags.chart && size === 300) fs.writeFileSync(flags.chart, chart(results));
    }
    const measures = {
      start: () => start(path.join(__dirname, '../lib/bin/provider.js')),
      synth: () => synth(options),
      growth: () => growth(options),
      list: () => longList(options),
      types: () => manyTypes(home, options),
      discover: () => discover(options),
    };
    const rows = [['Measure', 'Result', 'Target']];
    for (const [name, run] of Object.entries(measures)) {
      if (flags.overheads.split(',').includes(name)) rows.push(...await run());
    }
    if (flags.network) rows.push(...await network(flags.network.split(','), flags.gitea !== undefined, home, options));
    if (rows.length > 1) console.log(table(rows));
  } finally {
    fs.rmSync(home, { recursive: true, force: true });
  }
}

void main();
