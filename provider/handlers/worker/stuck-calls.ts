import { createHook, executionAsyncId } from 'node:async_hooks';

const CHECK_MS = 250;
/** How long a call may have no work of its own, when nothing else in the process could be working for it. */
const IDLE_MS = 5000;
/** The same, when it may be waiting for another call, or for a connection that calls share. */
const SHARED_IDLE_MS = 30_000;

const TIMERS = /^(Timeout|Immediate)$/;
const REQUESTS = /^(FSREQ|GETADDRINFO|QUERYWRAP)/;
const CONNECTIONS = /^(TCPWRAP|PIPEWRAP|PROCESSWRAP|UDPWRAP|MESSAGEPORT)$/;

interface Work<Call> {
  readonly resource: { hasRef?(): boolean };
  readonly isConnection: boolean;
  readonly owner?: Call;
}

/**
 * Finds the calls that an uncaught error has left waiting for ever. The call that raised the error may well go on and make an object,
 * so it counts as stuck only when it has had no timer, request, connection or child process of its own for a while.
 */
export class StuckCalls<Call> {
  /** By async ID. */
  private readonly work = new Map<number, Work<Call>>();
  /** For each call that raised an error, how long it has had no work. */
  private readonly idleMs = new Map<Call, number>();
  /** After each uncaught error, Node itself schedules an immediate in the context of the call. That is not the call's work. */
  private expectsNodeImmediate = false;

  public constructor(
    private readonly currentCall: () => Call | undefined,
    private readonly isRunning: (call: Call) => boolean,
    private readonly onStuck: (call: Call) => void,
  ) {
    // Node opens these on first use, and they would then pass for connections of the module's.
    void [process.stdout, process.stderr];
    setInterval(() => this.check(), CHECK_MS).unref();
    createHook({ init: (id, type, _trigger, resource) => this.add(id, type, resource), destroy: (id) => this.work.delete(id) }).enable();
  }

  /** Must be called from the handler of the uncaught error, where Node still knows which call raised it. */
  public noteError(): void {
    const call = this.currentCall();
    this.expectsNodeImmediate = true;
    // An interval goes on after its callback has thrown, and would keep its call from ever being idle.
    if (!this.work.get(executionAsyncId())?.isConnection) this.work.delete(executionAsyncId());
    if (call !== undefined && !this.idleMs.has(call)) this.idleMs.set(call, 0);
  }

  private add(id: number, type: string, resource: object): void {
    if (type === 'Immediate' && this.expectsNodeImmediate) {
      this.expectsNodeImmediate = false;
      return;
    }
    const isConnection = CONNECTIONS.test(type);
    if (!isConnection && !TIMERS.test(type) && !REQUESTS.test(type)) return;
    const owner = this.currentCall();
    this.work.set(id, { resource, isConnection, owner });
    if (owner !== undefined && this.idleMs.has(owner)) this.idleMs.set(owner, 0);
  }

  /** It counts checks and does not read the clock, because a call that blocks the event loop is not idle. */
  private check(): void {
    if (this.idleMs.size === 0) return;
    const active = [...this.work.values()].filter(({ resource }) => !resource.hasRef || resource.hasRef());
    const mayBeShared = active.some(({ isConnection, owner }) => isConnection || (owner !== undefined && this.isRunning(owner)));
    for (const [call, before] of this.idleMs) {
      const idle = active.some(({ owner }) => owner === call) ? 0 : before + CHECK_MS;
      this.idleMs.set(call, idle);
      if (!this.isRunning(call)) this.idleMs.delete(call);
      else if (idle >= (mayBeShared ? SHARED_IDLE_MS : IDLE_MS)) this.onStuck(call);
    }
  }
}
