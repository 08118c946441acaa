import * as assert from 'node:assert';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { StatefulProvider } from 'cdktf-stateful';
import { Contender, MODULE, valueOf } from './contenders';
import { SPEC, startServer } from './server';
import { measureRun, Usage } from './usage';
import { Workspace, WorkspaceOptions } from '../testing';

export const PHASES = ['create', 'plan', 'update', 'destroy'] as const;
export type Phase = typeof PHASES[number];

export interface Run {
  readonly usages: Partial<Record<Phase, Usage>>;
  /** After create. */
  readonly stateBytes: number;
}

/** Times whole runs of Terraform in a new workspace, and checks what each leaves. Synth and `init` are not timed. */
export async function runContender(
  contender: Contender,
  size: number,
  phases: readonly Phase[],
  options: WorkspaceOptions,
): Promise<Run> {
  const workspace = new Workspace({ ...options, files: { 'handler.mjs': MODULE, 'spec.json': SPEC, 'objects/.keep': '' } });
  workspace.env.OBJECTS = workspace.path('objects');
  const names = Array.from({ length: size }, (_, index) => `o${index}`);
  const server = await startServer(workspace.path('objects'));
  const usages: Run['usages'] = {};

  const synth = async (version: string): Promise<void> => {
    workspace.synth((stack) => {
      if (contender.usesStateful) new StatefulProvider(stack, 'stateful');
      contender.define(stack, { names, version, url: server.url });
    });
    await workspace.run(['version']);
  };
  const timed = async (phase: Phase, args: readonly string[], version?: string): Promise<void> => {
    usages[phase] = await measureRun(workspace, args);
    check(workspace, contender, version === undefined ? [] : names, version ?? '');
  };

  try {
    await synth('1');
    await timed('create', ['apply', '-auto-approve'], '1');
    const stateBytes = workspace.read('terraform.tfstate').length;
    await timed('plan', ['plan', '-detailed-exitcode'], '1');
    if (phases.includes('update')) {
      await synth('2');
      await timed('update', ['apply', '-auto-approve'], '2');
    }
    if (phases.includes('destroy')) await timed('destroy', ['destroy', '-auto-approve']);
    return { usages, stateBytes };
  } finally {
    server.stop();
    await workspace.dispose();
  }
}

function check(workspace: Workspace, { name, works }: Contender, names: readonly string[], version: string): void {
  const tracked = new Set(workspace.state().resources.filter(({ mode }) => mode === 'managed').map((resource) => resource.name));
  assert.deepStrictEqual([...tracked].sort(), [...names].sort(), `${name}: state has the wrong objects`);
  if (!works) return;
  const files = fs.readdirSync(workspace.path('objects')).filter((file) => file !== '.keep');
  assert.deepStrictEqual(files.sort(), [...names].sort(), `${name}: the wrong objects exist`);
  for (const file of files) {
    // customcrud gives its commands the value inside an envelope.
    const found = JSON.parse(workspace.read(path.join('objects', file))) as { input?: unknown };
    assert.deepStrictEqual(found.input ?? found, valueOf(file, version), `${name}: ${file} has the wrong value`);
  }
}
