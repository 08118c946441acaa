import { TASKS } from '../../../../provider/resources/map-string/helper/tasks';
import { Run } from '../../../../provider/engine/ownership/run';
import type { JsonObject } from '../../../../provider/core/json';
import type { Command } from '../../../../provider/process/command';
import type { Execution, Outcome } from '../../../../provider/process/execution';
import type { Incoming, Outgoing } from '../../../../provider/rest/client/send';
import type { ManifestEntry } from '../../../../provider/settings/manifest';

/*
 * All that the model knows of the provider's source. It runs whole providers, as `main.ts` and `build` make them, and replaces only the
 * modules through which they reach other processes and the network.
 */

export { defineProvider, defineResource } from '../../../../provider/sdk';
export { statefulProvider } from '../../../../provider/builtin/provider';
export { writeLocation } from '../../../../provider/settings/construct-location';
export { DiagnosticError } from '../../../../provider/core/diagnostic';
export { equalJson, mapValues } from '../../../../provider/core/json';
export type { Json } from '../../../../provider/core/json';
export { TOKEN_PLACEHOLDER } from '../../../../provider/settings/manifest';
export { valueAt } from '../../../../provider/core/paths';
export { TYPES_FILE } from '../../../../provider/settings/types';
export { exitFailure } from '../../../../provider/process/exit-failure';
export { isAttributes, isKnown, unwrap } from '../../../../provider/protocol/convert';
export type { Call, Provider, Resource } from '../../../../provider/protocol/provider';
export type { Schema } from '../../../../provider/protocol/schema';
export { UNKNOWN, Unknown } from '../../../../provider/protocol/value';
export type { Attributes, Value } from '../../../../provider/protocol/value';
export { providerOf } from '../../../../provider/sdk/runtime/provider';
export type { Command, Execution, Incoming, ManifestEntry, Outcome, Outgoing };

/** What a provider finds around it. */
export interface Surroundings {
  execute(command: Command, execution: Execution): Promise<Outcome>;
  send(request: Outgoing): Promise<Incoming>;
  /** The arguments of the Terraform command that is running. */
  words(): readonly string[];
  /** The lines that the processes of that command share. */
  ledger(): string[];
  /** Where the provider keeps its records between runs. */
  stateDirectory(): string;
  manifestEntry(address: string): ManifestEntry | undefined;
}

let around: Surroundings;

export function surround(surroundings: Surroundings): void {
  around = surroundings;
}

export type HelperTask = keyof typeof TASKS;

/** Does what one process of the classic wiring's helper does. */
export function runHelperTask(task: HelperTask, attributes: object, environment: object, signal: AbortSignal): Promise<string | void> {
  const provider = { environment: environment as Record<string, string> };
  return TASKS[task](attributes as JsonObject, { signal, provider, run: Run.ofTerraform(), log: () => undefined });
}

jest.mock('../../../../provider/process/execute', () => ({
  ...jest.requireActual('../../../../provider/process/execute'),
  execute: (command: Command, execution: Execution) => around.execute(command, execution),
}));

jest.mock('../../../../provider/rest/client/send', () => ({
  ...jest.requireActual('../../../../provider/rest/client/send'),
  send: (request: Outgoing) => around.send(request),
}));

jest.mock('../../../../provider/process/state-directory', () => ({ stateDirectory: () => around.stateDirectory() }));

jest.mock('../../../../provider/engine/ownership/ledger', () => ({
  ...jest.requireActual('../../../../provider/engine/ownership/ledger'),
  channelOfRun() {
    const lines = around.ledger();
    let received = 0;
    return { send: (line: string) => lines.push(line), receive: () => lines.slice(received, received = lines.length) };
  },
}));

jest.mock('../../../../provider/process/process-table', () => ({
  findProcess: () => undefined,
  isAlive: (pid: number) => pid === process.pid,
  identify: (pid: number) => `${pid}-`,
  isRunning: (identity: string) => identity === `${process.pid}-`,
}));

// The module reads the manifest once in a process. Its functions take another source as their last parameter.
jest.mock('../../../../provider/engine/last-synth', () => {
  const actual = jest.requireActual('../../../../provider/engine/last-synth');
  const lastSynthOnDisk = (address: string): ManifestEntry | undefined => around.manifestEntry(address);
  return {
    ...actual,
    lastSynthOnDisk,
    currentSettings: (stored: unknown) => actual.currentSettings(stored, lastSynthOnDisk),
    settingsForState: (stored: unknown, selector: string, source = lastSynthOnDisk) => actual.settingsForState(stored, selector, source),
    refuseDeleteOfLastSynth: (name: string, stored: unknown, selector: string) =>
      actual.refuseDeleteOfLastSynth(name, stored, selector, lastSynthOnDisk),
  };
});

jest.mock('../../../../provider/process/terraform-process', () => {
  const actual = jest.requireActual('../../../../provider/process/terraform-process');
  return {
    ...actual,
    get TERRAFORM_PID() {
      return process.pid;
    },
    get PROVIDER_PID() {
      return process.pid;
    },
    terraformCommand: () => actual.readCommand(around.words(), process.env),
  };
});
