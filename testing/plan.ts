import { RunResult } from './program';

/** What a plan does to a resource. `replace` deletes the object first and then creates the new one. */
export type Action = 'create' | 'update' | 'delete' | 'replace' | 'create-then-delete' | 'forget' | 'import';

export interface Plan extends RunResult {
  /** What would happen to each managed resource, by address. No-ops, pure moves and reads of data sources are left out. */
  readonly actions: Record<string, Action>;
  /** Whether Terraform found nothing to apply, not even to outputs. */
  readonly empty: boolean;
  /** The path of the saved plan, which you can pass to `apply([file])`. */
  readonly file: string;
}

interface ResourceChange {
  readonly address: string;
  readonly mode: 'managed' | 'data' | 'ephemeral';
  readonly deposed?: string;
  readonly change: { readonly actions: readonly string[]; readonly importing?: unknown };
}

const ACTIONS: Readonly<Record<string, Action | undefined>> = {
  'create': 'create',
  'update': 'update',
  'delete': 'delete',
  'delete,create': 'replace',
  'create,delete': 'create-then-delete',
  'forget': 'forget',
};

/** Reads the output of `terraform show -json PLAN`. */
export function parseActions(planJson: string): Record<string, Action> {
  const { resource_changes: changes = [] } = JSON.parse(planJson) as { resource_changes?: ResourceChange[] };
  const actions: Record<string, Action> = {};
  for (const { address, mode, deposed, change } of changes) {
    if (mode !== 'managed') {
      continue;
    }
    const key = deposed ? `${address} (deposed)` : address;
    const steps = change.actions.join();
    const action = ACTIONS[steps];
    if (action) {
      actions[key] = action;
    } else if (steps !== 'no-op') {
      throw new Error(`The plan has actions for ${key} that the testing kit does not recognise: ${steps}.`);
    } else if (change.importing) {
      actions[key] = 'import';
    }
  }
  return actions;
}
