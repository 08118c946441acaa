import { MISSING_TYPE_ADVICE } from './hcl-modules';
import { orElse } from '../../core/or-else';
import { findTerraformRun } from '../../engine/recovery/terraform-run';
import { Call } from '../../protocol/provider';

/**
 * When state has an object whose type the provider lacks, Terraform fails with an error that reads like a bug in Terraform. This warning
 * says what to do. It needs to see the state, so it works only with the local backend. `source` is the provider's address.
 */
export function warnOfUndefinedTypes(source: string, defined: readonly string[], call: Call): void {
  const stored = orElse([], () => findTerraformRun()?.localState?.typesOf(source) ?? []);
  for (const type of stored.filter((name) => !defined.includes(name))) {
    call.warn(`State has objects of the type ${type}, which is not defined`, `A module may have brought it. ${MISSING_TYPE_ADVICE}`);
  }
}
