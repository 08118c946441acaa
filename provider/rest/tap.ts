import { Incoming, Outgoing } from './client/messages';

export type Tap = (outgoing: Outgoing, send: () => Promise<Incoming>) => Promise<Incoming>;

let current: Tap = (_outgoing, send) => send();

/** Has every request of this process pass through `tap`, which may look at it or refuse it. Only `check --all` sets one. */
export function setTap(tap: Tap): void {
  current = tap;
}

export const tapped: Tap = (outgoing, send) => current(outgoing, send);
