import * as assert from 'node:assert';
import { Network } from './proxy';
import { COMMANDS } from './site';
import { Workspace, WorkspaceOptions } from '../../testing';
import { measureRun } from '../usage';

const BYTES_WITH_EMPTY_PADDING = 541;

/**
 * The seconds of an apply, a plan and a destroy with a provider in Go that has no server. It only waits: for two round trips in a create,
 * as for the write and its read, for one in a delete, and for none in a refresh. With `stateBytes`, each object has that much state.
 */
export async function floorOfLife(size: number, network: Network, options: WorkspaceOptions, stateBytes?: number): Promise<number> {
  const workspace = new Workspace(options);
  const waits = {
    create_duration: `${2 * network.delayMilliseconds}ms`,
    destroy_duration: `${network.delayMilliseconds}ms`,
    triggers: stateBytes && { padding: 'x'.repeat(stateBytes - BYTES_WITH_EMPTY_PADDING) },
  };
  const resources = Object.fromEntries(Array.from({ length: size }, (_, index) => [`V${index}`, waits]));
  try {
    workspace.write('objects.tf.json', JSON.stringify({ resource: { time_sleep: resources } }));
    workspace.hcl(`
      terraform {
        required_providers {
          time = { source = "hashicorp/time" }
        }
      }`);
    await workspace.run(['version']);
    let total = 0;
    for (const [phase, args] of Object.entries(COMMANDS)) {
      const { seconds } = await measureRun(workspace, args);
      console.error(`time_sleep, ${size} objects, ${phase}: ${seconds.toFixed(1)} s`);
      assert.strictEqual(workspace.state().resources.length, phase === 'destroy' ? 0 : size);
      total += seconds;
    }
    return total;
  } finally {
    await workspace.dispose();
  }
}
