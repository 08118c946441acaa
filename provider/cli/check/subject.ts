import { Sample } from './trial';
import { Lifecycle } from '../../engine/lifecycle';

/** What `check` tests: a handler, or one resource of a provider. */
export interface Subject {
  /** Names the object that the trial makes. */
  readonly object: string;
  readonly sample: Sample;
  open(signal: AbortSignal): Promise<Lifecycle>;
  /** Takes the secrets out of a message. */
  hide?(text: string): string;
  close(): Promise<void>;
}
