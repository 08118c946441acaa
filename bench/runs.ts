import * as assert from 'node:assert';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { StatefulProvider } from 'cdktf-stateful';
import { Contender, MODULE, valueOf } from './contenders';
import { Workspace, WorkspaceOptions } from '../testing';

export const PHASES = ['create', 'plan', 'update', 'destroy'] as const;
export type Phase = typeof PHASES[number];

export interface Run {
  readonly seconds: Partial<Record<Phase, number>>;
  /** After create. */
  readonly stateBytes: number;
}

const WITHOUT_OURS = ['data', 'null', 'local-exec', 'shell', 'customcrud'];

/** Times whole runs of Terraform in a new workspace, and checks what each leaves. Synth and `init` are not timed. */
export async function runContender(
  contender: Contender,
  size: number,
  phases: readonly Phase[],
  options: WorkspaceOptions,
): Promise<Run> {
  const workspace = new Workspace({ ...options, files: { 'handler.mjs': MODULE, 'objects/.keep': '' } });
  workspace.env.OBJECTS = workspace.path('objects');
  const names = Array.from({ length: size }, (_, index) => `o${index}`);
  const seconds: Run['seconds'] = {};

  const synth = async (version: string): Promise<void> => {
    workspace.synth((stack) => {
      if (!WITHOUT_OURS.includes(contender.name)) new StatefulProvider(stack, 'stateful');
      contender.define(stack, names, version);
    });
    await workspace.run(['version']);
  };
  const timed = async (phase: Phase, run: () => Promise<unknown>, version?: string): Promise<void> => {
    const start = performance.now();
    await run();
    seconds[phase] = (performance.now() - start) / 1000;
    check(workspace, contender, version === undefined ? [] : names, version ?? '');
  };

  try {
    await synth('1');
    await timed('create', () => workspace.apply(), '1');
    const stateBytes = workspace.read('terraform.tfstate').length;
    await timed(
      'plan',
      async () => {
        const { exitCode, output } = await workspace.run(['plan', '-no-color', '-input=false', '-detailed-exitcode']);
        assert.strictEqual(exitCode, 0, `${contender.name}: the plan is not empty\n${output.slice(-2000)}`);
      },
      '1',
    );
    if (phases.includes('update')) {
      await synth('2');
      await timed('update', () => workspace.apply(), '2');
    }
    if (phases.includes('destroy')) await timed('destroy', () => workspace.destroy());
    return { seconds, stateBytes };
  } finally {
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
