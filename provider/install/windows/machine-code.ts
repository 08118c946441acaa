/* As much of x86-64 as it takes to call functions of Windows, one after another. It runs at any address. */

/** A number, the address of something in the data, or the eight bytes that are there. */
export type Argument = number | { readonly addressOf: string } | { readonly valueAt: string };

export type Step =
  /** `into` names the eight bytes of data that get the result. */
  | { readonly call: string; readonly args: readonly Argument[]; readonly into?: string }
  /** Runs the steps if the last call gave FALSE. */
  | { readonly onFailure: readonly Step[] };

/** Gives the address of a name in the data, or of the pointer to a function. */
export type Locate = (name: string) => number;

/** Windows passes four arguments in registers, and keeps room for them on the stack before the others. */
const MOVE_RAX_TO_ARGUMENT = [[0x48, 0x89, 0xc1], [0x48, 0x89, 0xc2], [0x49, 0x89, 0xc0], [0x49, 0x89, 0xc1]];
/** Room for eleven arguments. With the return address, the stack is aligned to 16 bytes. */
const FRAME_BYTES = 88;

const SUBTRACT_FROM_RSP = [0x48, 0x83, 0xec];
const MOVE_RAX_TO_STACK = [0x48, 0x89, 0x44, 0x24];
const NUMBER_TO_RAX = [0x48, 0xc7, 0xc0];
const ADDRESS_TO_RAX = [0x48, 0x8d, 0x05];
const DATA_TO_RAX = [0x48, 0x8b, 0x05];
const RAX_TO_DATA = [0x48, 0x89, 0x05];
const CALL_THROUGH_POINTER = [0xff, 0x15];
const JUMP_UNLESS_EAX_IS_ZERO = [0x85, 0xc0, 0x0f, 0x85];

/** The code of a program that starts at the address `start`. Its last step must end the process. */
export function assemble(steps: readonly Step[], start: number, locate: Locate): Buffer {
  const bytes = [...SUBTRACT_FROM_RSP, FRAME_BYTES];
  const emit = (operation: number[], operand: number): void => void bytes.push(...operation, ...int32(operand));
  // An address is counted from the end of its instruction.
  const emitAt = (operation: number[], name: string): void => emit(operation, locate(name) - start - bytes.length - operation.length - 4);

  function emitStep(step: Step): void {
    if ('onFailure' in step) {
      emit(JUMP_UNLESS_EAX_IS_ZERO, 0);
      const from = bytes.length;
      step.onFailure.forEach(emitStep);
      bytes.splice(from - 4, 4, ...int32(bytes.length - from));
      return;
    }
    step.args.forEach((argument, index) => {
      if (typeof argument === 'number') emit(NUMBER_TO_RAX, argument);
      else if ('addressOf' in argument) emitAt(ADDRESS_TO_RAX, argument.addressOf);
      else emitAt(DATA_TO_RAX, argument.valueAt);
      bytes.push(...MOVE_RAX_TO_ARGUMENT[index] ?? [...MOVE_RAX_TO_STACK, index * 8]);
    });
    emitAt(CALL_THROUGH_POINTER, step.call);
    if (step.into) emitAt(RAX_TO_DATA, step.into);
  }

  steps.forEach(emitStep);
  return Buffer.from(bytes);
}

function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(value);
  return bytes;
}
