import { DefinedType } from './definitions';
import { MISSING_TYPE_ADVICE } from './hcl-modules';
import { digestOfType } from './same-type';
import { DiagnosticError } from '../../core/diagnostic';
import { USE_CURRENT_CODE, usesCurrentCode } from '../../engine/stored-code';

/** Which HCL modules brought an object's type, and a digest of that definition. A released format, within `memo`. */
export interface ModuleOrigin {
  readonly modules: readonly string[];
  readonly digest: string;
}

export function originOf(type: DefinedType): ModuleOrigin | undefined {
  return type.modules?.length ? { modules: type.modules, digest: digestOfType(type) } : undefined;
}

/** Refuses an object whose modules have left, when its type's name now means something else. That handler could call it gone. */
export function checkOrigin(name: string, id: string, stored: ModuleOrigin | undefined, type: DefinedType): void {
  if (!stored || type.goneWithModule || usesCurrentCode()) return;
  if (stored.modules.some((module) => type.modules?.includes(module)) || stored.digest === digestOfType(type)) return;
  throw new DiagnosticError(
    `${name}: the object "${id}" belongs to another definition of its type`,
    `Its type came with ${stored.modules.join(', ')}, and a different one now comes with ${type.modules?.join(', ') ?? 'the root module'}. `
    + `State is unchanged. If the new definition is meant for the same objects, apply once with ${USE_CURRENT_CODE}=1.\n\n`
    + `If it is not, remove the new definition for now. ${MISSING_TYPE_ADVICE}`,
  );
}
