import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { NullProvider } from '@cdktf/provider-null/lib/provider';
import { Resource } from '@cdktf/provider-null/lib/resource';
import { Command, StatefulObject } from 'cdktf-stateful';
import { CONTENDERS, MODULE, valueOf } from './contenders';
import { median, ratio } from './report';
import { createCertificate } from '../provider/protocol/transport/certificate';
import { MAGIC_COOKIE } from '../provider/protocol/transport/handshake';
import { StackDefinition, Workspace, WorkspaceOptions } from '../testing';

/* What we add to Terraform's own costs. Each measure gives rows of: what, the result, the target. */

type Rows = string[][];

const KIB = 1024;

export async function start(provider: string): Promise<Rows> {
  const env = { TF_PLUGIN_MAGIC_COOKIE: MAGIC_COOKIE, PLUGIN_CLIENT_CERT: createCertificate().pem };
  const untilOutput = async (args: string[]): Promise<number> => {
    const began = performance.now();
    const child = spawn(process.execPath, args, { env });
    await once(child.stdout, 'data');
    const elapsed = performance.now() - began;
    child.kill();
    await once(child, 'close');
    return elapsed;
  };
  const [empty, ours]: number[][] = [[], []];
  for (let round = 0; round < 21; round++) {
    empty.push(await untilOutput(['-e', 'process.stdout.write("ready")']));
    ours.push(await untilOutput([provider]));
  }
  return [['Start to handshake, against an empty Node script', ratio(median(ours), median(empty), 'ms'), '1.5']];
}

export async function synth(options: WorkspaceOptions): Promise<Rows> {
  const nulls: StackDefinition = (stack) => {
    new NullProvider(stack, 'null');
    names(1000).forEach((name) => new Resource(stack, name, { triggers: valueOf(name, '1') }));
  };
  const times: number[][] = [[], []];
  for (let round = 0; round < 5; round++) {
    for (const [index, define] of [objects(1000), nulls].entries()) {
      const workspace = new Workspace({ ...options, files: { 'handler.mjs': MODULE } });
      const began = performance.now();
      workspace.synth(define);
      times[index].push(performance.now() - began);
      await workspace.dispose();
    }
  }
  return [['Synth of 1,000 objects, against 1,000 `null_resource`s', ratio(median(times[0]), median(times[1]), 'ms'), '1.5']];
}

export async function growth(options: WorkspaceOptions): Promise<Rows> {
  const file = { onUpdate: Command.shell('cat > real'), onRead: Command.shell('cat real') };
  const value = (bytes: number): StackDefinition => (stack) =>
    new StatefulObject(stack, 'one', { desired: { text: 'x'.repeat(bytes - 20) }, ...file });
  const printing = (bytes: number): StackDefinition => (stack) =>
    new StatefulObject(stack, 'one', { desired: {}, onUpdate: Command.shell(`yes 'a line of the log' | head -c ${bytes}`) });

  const usages: Usage[] = [];
  for (const define of [objects(100), objects(1000), value(100 * KIB), value(8 * KIB * KIB), ...[1e6, 1e8, 1e9].map(printing)]) {
    usages.push(await usageOf(define, options));
  }
  const [hundred, thousand, small, large, ...printers] = usages;
  return [
    ['Our CPU time, 1,000 objects against 100', ratio(thousand.seconds, hundred.seconds, 's'), '10'],
    ['Our CPU time, a value of 8 MiB against 100 KiB', ratio(large.seconds, small.seconds, 's'), '82'],
    ['Peak memory, 1,000 objects', `${thousand.megabytes.toFixed(0)} MB`, '150 MB'],
    ['Peak memory, printing 1 MB, 100 MB and 1 GB', `${printers.map(({ megabytes }) => megabytes.toFixed(0)).join(', ')} MB`, 'flat'],
  ];
}

/** On Linux, `maxRSS` would count the memory of the Terraform that the process was forked from. */
const PROBE = `process.on('exit', () => {
  const fs = require('fs');
  const usage = process.resourceUsage();
  if (process.platform === 'linux') usage.maxRSS = Number(/VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]);
  fs.appendFileSync(__dirname + '/usage', JSON.stringify(usage) + '\\n');
});`;

interface Usage {
  /** Of all our Node processes together. */
  readonly seconds: number;
  /** Of the largest. */
  readonly megabytes: number;
}

/** Has each Node process note its own use of resources at exit, during one apply. */
async function usageOf(define: StackDefinition, options: WorkspaceOptions): Promise<Usage> {
  const workspace = new Workspace({ ...options, files: { 'handler.mjs': MODULE, 'probe.cjs': PROBE } });
  try {
    workspace.env.OBJECTS = fs.mkdtempSync(path.join(workspace.directory, 'objects'));
    workspace.synth(define);
    await workspace.apply([], { env: { NODE_OPTIONS: `--require ${JSON.stringify(workspace.path('probe.cjs'))}` } });
    const usages = workspace.read('usage').trim().split('\n').map((line) => JSON.parse(line) as NodeJS.ResourceUsage);
    return {
      seconds: usages.reduce((sum, usage) => sum + usage.userCPUTime + usage.systemCPUTime, 0) / 1e6,
      megabytes: Math.max(...usages.map(({ maxRSS }) => maxRSS)) * KIB / 1e6,
    };
  } finally {
    await workspace.dispose();
  }
}

function names(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `o${index}`);
}

function objects(count: number): StackDefinition {
  return (stack) => CONTENDERS.find(({ name }) => name === 'object-module')?.define(stack, { names: names(count), version: '1', url: '' });
}
