import { TerraformStack, Testing } from 'cdktf';

export const newStack = () => new TerraformStack(Testing.app(), 'test');

/** The stack's JSON, after its validations have run. */
export const synth = (stack: TerraformStack) => JSON.parse(Testing.synth(stack, true));
