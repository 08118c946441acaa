/* A framework is the library that an app is written with: cdktf, or its successor cdktn. This package is built for one of them. */
import { TerraformStack } from 'cdktf';
import { Construct } from 'constructs';

/** jsii records under this key which package declares a class. That holds even for a package that is installed under an alias. */
const JSII_TYPE = Symbol.for('jsii.rtti');

/** The framework that this package has loaded. */
export const FRAMEWORK = frameworkOf(TerraformStack) ?? 'cdktf';

/** The two frameworks accept each other's constructs, and fail only at synth, with an error that names neither. */
export function refuseOtherFramework(scope: Construct): void {
  const stack = TerraformStack.of(scope);
  const used = frameworkOf(stack.constructor) ?? FRAMEWORK;
  if (used !== FRAMEWORK) {
    throw new Error(`${stack.node.path}: This stack is written with ${used}, but ${FRAMEWORK}-stateful is built for ${FRAMEWORK}. `
      + `Install ${used}-stateful in its place, and import from that (${used}_stateful in Python). State carries over unchanged.`);
  }
}

function frameworkOf(stackClass: object | null): string | undefined {
  if (stackClass === null) return undefined;
  const { fqn = '' } = (stackClass as { [JSII_TYPE]?: { fqn?: string } })[JSII_TYPE] ?? {};
  return /^(cdktf|cdktn)\.TerraformStack$/.exec(fqn)?.[1] ?? frameworkOf(Object.getPrototypeOf(stackClass) as object | null);
}
