import type { MessageInitShape } from '@bufbuild/protobuf';
import { type AttributePathSchema, Diagnostic_Severity as Severity, type DiagnosticSchema } from './generated/tfplugin6_pb';
import { log } from './log';
import { Call } from './provider';
import { Path } from '../core/json';
import { DiagnosticError, messageOf, render, Text } from '../core/diagnostic';

/** A call that gathers its warnings and errors for the response. */
export class ReportingCall implements Call {
  public readonly diagnostics: MessageInitShape<typeof DiagnosticSchema>[] = [];
  public readonly log = log;

  public constructor(public readonly signal: AbortSignal) {}

  public warn(summary: string, detail: Text, path?: Path): void {
    this.report(Severity.WARNING, summary, render(detail), path);
  }

  public fail(error: unknown): void {
    if (error instanceof DiagnosticError) this.report(Severity.ERROR, error.summary, error.detail, error.path);
    else this.report(Severity.ERROR, 'The provider failed', messageOf(error));
  }

  private report(severity: Severity, summary: string, detail: string, path?: Path): void {
    this.diagnostics.push({ severity, summary, detail, attribute: path?.length ? encodePath(path) : undefined });
  }
}

/** Only the first step must be an attribute name, because Terraform follows a key into an object just as it does into a map. */
export function encodePath(path: Path): MessageInitShape<typeof AttributePathSchema> {
  return {
    steps: path.map((step, index) => ({
      selector: typeof step === 'number'
        ? { case: 'elementKeyInt' as const, value: BigInt(step) }
        : { case: index === 0 ? 'attributeName' as const : 'elementKeyString' as const, value: step },
    })),
  };
}
