import { hashOf } from '../core/json-write';
import { differences, nameOf } from '../engine/drift/compare';
import { FunctionParameter, ProviderFunction } from '../protocol/provider';

const anyValue = (name: string): FunctionParameter => ({ name, type: 'dynamic', nullable: true });

/** `provider::stateful::…` */
export const FUNCTIONS: Record<string, ProviderFunction> = {
  hash: {
    summary: 'The SHA-256 of a value as JSON, as in the `hash` attribute of resources.',
    parameters: [anyValue('value')],
    returns: 'string',
    call: ([value]) => hashOf(value),
  },
  drift: {
    summary: 'The paths at which the real value differs from the desired one, as `stateful_object` compares them.',
    parameters: [anyValue('desired'), anyValue('real')],
    returns: ['list', 'string'],
    call: ([desired, real]) => differences(desired, real).map(nameOf).sort(),
  },
};
