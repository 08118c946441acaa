import { WithPrivateState } from '../messages';
import { Resource } from '../provider';

export function unpackPrivate({ hasPrivateState }: Resource, bytes: Uint8Array): WithPrivateState {
  return hasPrivateState ? { privateState: Buffer.from(bytes).toString() } : {};
}

export function packPrivate({ privateState = '' }: WithPrivateState): Uint8Array {
  return Buffer.from(privateState);
}
