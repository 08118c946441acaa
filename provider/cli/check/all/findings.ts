import { Recipe } from './sample';
import { Correction } from '../../../sdk/runtime/openapi/corrections';

/** The parts of a trial, in their order. */
export const STAGES = { create: 0, find: 1, compare: 2, update: 3, list: 4, delete: 5, done: 6 } as const;

export type Stage = keyof typeof STAGES;

/** A correction for which there is a sign. It is kept only if another trial confirms it. */
export interface Proposal {
  readonly correction: Correction;
  /** For that trial, if it needs other values. */
  readonly recipe?: Recipe;
  /** What that trial must show, besides that the finding is gone. */
  isShownBy?(outcome: Outcome): boolean;
}

export interface Finding {
  readonly stage: Stage;
  /** What it is about, such as a property's path. It is the same in each trial that has this finding. */
  readonly subject: string;
  /** Without it, there is no fault, but only something to gain. */
  readonly text?: string;
  /** The cause may be an invented value, so the type does not fail by it. */
  readonly isDoubt?: boolean;
  /** The server has stored another value than it was sent, so an update of it would prove nothing. */
  readonly isRewritten?: boolean;
  readonly proposals: readonly Proposal[];
}

export interface Outcome {
  readonly recipe: Recipe;
  readonly reached: Stage;
  readonly findings: readonly Finding[];
  /** What the server has said, if other values might be accepted. */
  readonly complaint?: string;
  /** The paths of the inputs that were sent, of those that read gave back, and of those that an update has changed. */
  readonly sent: ReadonlySet<string>;
  readonly shown: ReadonlySet<string>;
  readonly changed: ReadonlySet<string>;
  readonly notes: readonly string[];
}

export function isFault({ text, isDoubt }: Finding): boolean {
  return text !== undefined && !isDoubt;
}

/** Whether `trial`, which ran with the proposal, is rid of the finding and has no new fault before it. */
export function confirms(trial: Outcome, before: Outcome, finding: Finding, proposal: Proposal): boolean {
  const isIn = ({ findings }: Outcome, { stage, subject }: Finding): boolean =>
    findings.some((other) => other.stage === stage && other.subject === subject);
  const isWorse = trial.findings.some((other) => isFault(other) && STAGES[other.stage] < STAGES[finding.stage] && !isIn(before, other));
  return STAGES[trial.reached] >= Math.max(STAGES[finding.stage], STAGES.find) && !isIn(trial, finding) && !isWorse
    && (proposal.isShownBy?.(trial) ?? true);
}
