import { randomUUID } from 'node:crypto';
import { Lease } from '../protocol/provider';

/** The value of an ephemeral resource, from open to close. */
export interface OpenValue {
  /** Without it, the value is never renewed. */
  readonly renewAfterSeconds?: number;
  renew(): Promise<unknown>;
  /** Must work after the run was stopped, too. */
  close(): Promise<unknown>;
  /** Logs a failure to close, when no Terraform call is left to report it to. */
  logFailure(error: unknown): void;
}

/** Keeps open values in memory. Terraform gets only a random key for each. */
export class Leases {
  private readonly values = new Map<string, OpenValue>();

  public add(value: OpenValue): Lease {
    const key = randomUUID();
    this.values.set(key, value);
    return { key, renewAfterSeconds: value.renewAfterSeconds };
  }

  public async renew({ key }: Lease): Promise<Lease> {
    const value = this.values.get(key);
    if (!value) return { key };
    await value.renew();
    return { key, renewAfterSeconds: value.renewAfterSeconds };
  }

  public async close({ key }: Lease): Promise<void> {
    const value = this.values.get(key);
    this.values.delete(key);
    await value?.close();
  }

  /** Closes what Terraform left open, as it does when a run fails or is stopped. */
  public async closeAll(): Promise<void> {
    await Promise.all([...this.values].map(([key, value]) => this.close({ key }).catch((error) => value.logFailure(error))));
  }
}
