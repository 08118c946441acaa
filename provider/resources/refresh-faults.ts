import { DiagnosticError } from '../core/diagnostic';
import { parseMemo } from '../engine/memo';
import { Run } from '../engine/ownership/run';
import { Call } from '../protocol/provider';
import { Attributes, Value } from '../protocol/value';
import { sameValue } from './configured';

interface Fault {
  readonly state: Attributes;
  readonly error: DiagnosticError;
  /** The object has never been found, so no other may be created for it. */
  readonly blocksCreate?: boolean;
}

/**
 * Holds the faults of a refresh until the plan. Only the plan sees the configuration, which may have the fix. An instance that gets no
 * plan has left the configuration, and its delete checks its own result.
 */
export class RefreshFaults {
  private readonly faults: Fault[] = [];

  public constructor(private readonly run: Run, private readonly hasOtherCode: (state: Attributes, config: Attributes) => boolean) {}

  public hold(state: Attributes, error: unknown, call: Call, blocksCreate = false): void {
    if (!(error instanceof DiagnosticError) || call.signal.aborted || this.run.command().isRefreshOnly) throw error;
    if (!blocksCreate || !this.run.command().isDestroy) this.faults.push({ state, error, blocksCreate });
  }

  /** Throws the fault of this instance, unless the configuration has other code. Terraform plans a tainted instance without `prior`. */
  public raise(prior: Attributes | null, config: Attributes, call: Call): void {
    const isOwn = ({ state, blocksCreate }: Fault): boolean | undefined =>
      (prior ? sameValue(instanceIn(state), instanceIn(prior)) : blocksCreate);
    const own = this.faults.filter(isOwn);
    const unfixed = own.find(({ state }) => !this.hasOtherCode(state, config));
    if (unfixed) throw unfixed.error;
    if (!prior || own.length === 0) return;
    const { summary, text } = own[0].error;
    call.warn(`${summary}, so the plan goes on without a refresh`, [
      'That was with the code and options in state, and the configuration has others.',
      'The apply records those if read finds the object with them.\n\n',
      text,
    ]);
  }
}

/** What tells one instance from another. A refresh notes edited scripts after its fault was held. */
function instanceIn({ id = null, construct = null, memo = null }: Attributes): Value {
  const parsed = parseMemo(String(memo));
  return [id, construct, parsed ? { ...parsed, editedScripts: null } : memo];
}
