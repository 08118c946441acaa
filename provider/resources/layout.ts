import { PlanRequest, PlanResult, StateResult, UpdateRequest } from '../protocol/messages';
import { Call } from '../protocol/provider';
import { Attributes } from '../protocol/value';

export type Operation = 'create' | 'read' | 'update' | 'delete';

/** Converts between what Terraform stores and shows, and the attributes that a codec and a planner work on. */
export interface Layout {
  /** Runs the work for one call of Terraform. `operation` is absent for a plan. */
  serve<T>(attributes: Attributes, call: Call, work: (call: Call) => Promise<T>, operation?: Operation): Promise<T>;
  /** Converts a configuration or a plan. `prior` has been loaded. */
  open(attributes: Attributes, prior?: Attributes): Attributes;
  load(stored: StateResult, call: Call): Promise<Attributes>;
  actionOf(request: UpdateRequest): string;
  /** `prior` has been loaded. */
  savePlan(plan: PlanResult, request: PlanRequest, prior: Attributes | null): PlanResult;
  /** `source` is the state or the plan that Terraform gave. */
  save(state: Attributes, source: Attributes, outcome: 'refreshed' | 'applied' | 'update failed' | 'delete failed'): StateResult;
}

export const PLAIN_LAYOUT: Layout = {
  serve: (_attributes, call, work) => work(call),
  open: (attributes) => attributes,
  load: async ({ state }) => state,
  actionOf: ({ plannedAction }) => plannedAction,
  savePlan: (plan) => plan,
  save: (state) => ({ state }),
};
