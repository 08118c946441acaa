import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { DiagnosticError } from '../../core/diagnostic';
import { orElse } from '../../core/or-else';
import { STACK_FILES } from '../../settings/manifest';

/**
 * Refuses an import in a synthesized stack while a file that synth did not write declares resources of the type. The run that generates
 * such a file passes, because Terraform writes the file after it has imported.
 */
export function refuseGeneratedFiles(typeName: string): void {
  if (!STACK_FILES.some((name) => existsSync(name))) return;
  const block = new RegExp(`^\\s*resource\\s+"?${typeName}["\\s]`, 'm');
  const file = readdirSync('.').filter((name) => /^[^.].*\.(tf|tofu)$/.test(name) && !STACK_FILES.includes(name))
    .find((name) => block.test(orElse('', () => readFileSync(name, 'utf8'))));
  if (file === undefined) return;
  throw new DiagnosticError(
    `${typeName}: nothing is imported while ${file} is in the stack's directory`,
    `Synth does not write ${file}, so a fresh checkout lacks it, and the next deploy would delete the objects that it declares. `
    + `Write each of them as a StatefulResource with importFrom(id), delete ${file}, and deploy.`,
  );
}
