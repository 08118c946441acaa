import { Dice } from './dice';
import { Log } from './log';
import { plainSize, Setup, Values } from './setup';
import { currentOperation, Instance } from './terraform';

export const STRANGER = 'somebody else';

export interface RealObject {
  readonly place: string;
  readonly id: string;
  readonly values: Values;
  /** The name of a stage, or `STRANGER`. */
  owner: string;
  /** The provider has been told how to find it, and so must keep track of it. */
  isKnown: boolean;
  /** The read straight after its last write has shown how the server spells it. */
  isReadBack?: boolean;
  /** The instance that has last written it. */
  readonly writer?: symbol;
}

export type Event = 'create' | 'read' | 'update' | 'delete';

export interface Request {
  readonly event: Event;
  readonly place: string;
  readonly id?: string;
  readonly desired: Partial<Values>;
  readonly previous?: Partial<Values>;
}

export interface Answer {
  readonly status: 'done' | 'gone' | 'taken' | 'failed';
  readonly id?: string;
  readonly values?: Values;
  /** The location that a create or update has reported as written. */
  readonly written?: string;
  readonly isIgnored?: boolean;
}

/** A create, update or delete that has reached an object. */
export interface Effect {
  readonly event: Event;
  readonly location: string;
  readonly instance: Instance;
  /** What the instance described at that moment. */
  readonly described?: string;
  /** It is part of the instance's create. */
  readonly isForNew: boolean;
  /** The object as it was before. */
  readonly before?: RealObject;
}

export const FAULTS = {
  create: ['fails before its effect', 'fails after its effect', 'fails after it reports', 'is ignored', 'is read stale'],
  read: ['fails before its effect'],
  update: ['fails before its effect', 'fails after its effect', 'fails after it reports', 'is ignored', 'is ignored', 'is read stale'],
  delete: ['fails before its effect', 'fails after its effect'],
} as const;

type Fault = typeof FAULTS[Event][number];

const ODDS = { create: 3, read: 20, update: 2, delete: 3 };

const NEVER = new Promise<never>(() => undefined);

/** What the world knows of one Terraform command. */
export class Run {
  public readonly effects: Effect[] = [];
  /** A fault has given the command a reason to fail. A stale read is none. */
  public hasFailed = false;
  /** What the next read of a location gives in the place of its object. */
  public readonly stale = new Map<string, RealObject | undefined>();
  /** The locations that have been sent a value in the user's spelling. */
  public readonly written = new Set<string>();
  /** The addresses whose create has been called. */
  public readonly creates = new Set<string>();
  /** The addresses for which a read has failed. */
  public readonly unread = new Set<string>();
  /** After a kill, no call arrives and none is answered. */
  public isKilled = false;
  public afterEffect?: () => void;

  public constructor(public readonly stage: string, public readonly faults: { isFlaky?: boolean; ignoresUpdates?: boolean }) {}
}

/** The real system, in memory. Each stage has places of its own in it, which it shares with strangers. */
export class World {
  /** By location. */
  public readonly objects = new Map<string, RealObject>();
  /** The version of the user's commands that no longer works. */
  public brokenVersion?: string;
  public run = new Run('', {});
  private readonly lastIds = new Map<string, number>();

  public constructor(private readonly setup: Setup, private readonly dice: Dice, private readonly log: Log) {}

  /** Makes an object outside Terraform, and gives its location. */
  public put(place: string, values: Values, owner: string): string {
    const id = this.newId(place, values);
    const location = this.locationOf(place, id, values.zone);
    this.objects.set(location, { place, id, values: this.stored(values), owner, isKnown: false });
    return location;
  }

  /** Where a create with these values puts its object, unless the server chooses that. */
  public locationFor(place: string, values: Values): string | undefined {
    return this.setup.api.id === 'server' ? undefined : this.locationOf(place, this.newId(place, values), values.zone);
  }

  /** The ID as Terraform has it. That of a REST object starts with its parent. */
  public terraformId({ id, values }: RealObject): string {
    return this.setup.kind === 'REST' && this.hasZones ? `${values.zone}/${id}` : id;
  }

  public stored(values: Values): Values {
    const { name, zone, size } = values;
    return { name, zone, size: this.setup.api.spell?.(plainSize(size)) ?? size };
  }

  public get hasZones(): boolean {
    return this.setup.api.id !== 'server' || this.setup.api.countsByZone === true;
  }

  public async call(request: Request): Promise<Answer> {
    const { event } = request;
    const { run, instance } = currentOperation();
    await this.dice.dawdle(event === 'delete');
    if (run.isKilled) return NEVER;
    if (event === 'create') run.creates.add(instance.address);
    const fault = this.chooseFault(event);
    if (fault) this.log.event(`${event} ${fault}`, instance.address);
    run.hasFailed ||= fault !== undefined && fault !== 'is read stale';
    if (fault === 'fails before its effect') {
      // A map's failed create can leave a tainted instance, which stands for whatever has its name.
      if (event === 'create') currentOperation().found = this.locationFor(request.place, request.desired as Values);
      if (event === 'read') run.unread.add(instance.address);
      return { status: 'failed' };
    }
    // An update that is part of an adoption does not make the object ours.
    const isOurs = event === 'create' || instance.describes !== undefined;
    const answer = event === 'read' ? this.read(request) : event === 'delete' ? this.delete(request) : this.write(request, fault);
    await this.dice.dawdle();
    if (run.isKilled) return NEVER;
    if (answer.written) currentOperation().found = answer.written;
    if (fault === 'fails after its effect') return { status: 'failed' };
    const isFailure = fault === 'fails after it reports';
    const made = this.objects.get(answer.written ?? '');
    // Without an ID to report, only success tells the provider of an object.
    if (answer.written && (answer.id !== undefined || !isFailure)) {
      instance.describes = answer.written;
      instance.isUnseen = true;
      if (made) made.isKnown ||= isOurs;
    }
    return isFailure && answer.status === 'done' ? { status: 'failed', id: answer.id } : answer;
  }

  private chooseFault(event: Event): Fault | undefined {
    const { isFlaky, ignoresUpdates } = this.run.faults;
    if (ignoresUpdates && event === 'update') return 'is ignored';
    if (!isFlaky || !this.dice.oneIn(ODDS[event])) return undefined;
    const fault = this.dice.pick<Fault>(FAULTS[event]);
    // A server that has given an ID out does not give it to the next create too.
    if (fault === 'is ignored' && event === 'create' && this.setup.api.reusesIds) return undefined;
    // An HTTP error carries no ID.
    return fault === 'fails after it reports' && this.setup.kind === 'REST' ? 'fails after its effect' : fault;
  }

  private read(request: Request): Answer {
    const { stale, written } = this.run;
    const location = this.find(request);
    const object = stale.has(location) ? stale.get(location) : this.objects.get(location);
    if (stale.delete(location)) this.log.event('stale read', location);
    else if (object && written.has(location)) object.isReadBack = true;
    this.log.trace(`read ${location}: ${JSON.stringify(object?.values) ?? 'gone'}`);
    if (!object) return { status: 'gone' };
    const operation = currentOperation();
    operation.found = location;
    if (operation.instance.describes === location) operation.instance.isUnseen = false;
    return { status: 'done', id: this.reported(object.id), values: { ...object.values } };
  }

  private delete(request: Request): Answer {
    const location = this.find(request);
    if (!this.objects.has(location)) return { status: 'gone' };
    this.record('delete', location);
    this.objects.delete(location);
    this.run.stale.delete(location);
    return { status: 'done' };
  }

  private write(request: Request, fault?: Fault): Answer {
    const { setup: { api }, run, objects } = this;
    const { event, place } = request;
    const source = event === 'update' ? this.find(request) : '';
    const old = objects.get(source);
    if (event === 'update' && !old && api.lacks !== 'create') return { status: 'gone' };
    if (old && fault === 'is ignored') return { status: 'done', id: this.reported(old.id) };
    const sent = { ...old?.values, ...request.desired } as Values;
    const id = old && api.id === 'server' && !api.renumbers ? old.id : this.newId(place, sent);
    const location = this.locationOf(place, id, sent.zone);
    const existing = objects.get(location);
    if (existing && existing !== old && (old || api.refusesDuplicates)) {
      this.log.event('the name is taken', location);
      return { status: 'taken' };
    }
    if (fault !== 'is ignored') {
      this.record(old ? 'update' : 'create', old ? source : location);
      if (old && source !== location) this.log.event('update changes the ID', location);
      objects.delete(source);
      const writer = currentOperation().instance.key;
      objects.set(location, { place, id, values: this.stored(sent), owner: run.stage, isKnown: existing?.isKnown ?? false, writer });
      if (fault === 'is read stale') run.stale.set(location, existing);
      if (sent.size === plainSize(sent.size)) run.written.add(location);
    }
    return { status: 'done', id: this.reported(id), written: location, isIgnored: fault === 'is ignored' };
  }

  private record(event: Event, location: string): void {
    const { instance } = currentOperation();
    const before = this.objects.get(location);
    const isForNew = event === 'create' || instance.attributes.id === undefined;
    this.run.effects.push({ event, location, isForNew, instance, described: instance.describes ?? currentOperation().found, before });
    this.log.event(event, `${location} for ${instance.address}`);
    this.run.afterEffect?.();
  }

  private find({ place, id, desired, previous = desired }: Request): string {
    const { api } = this.setup;
    const named = previous.name === undefined ? undefined : this.idOfName(previous.name);
    const key = api.id === 'server' ? id : api.id === 'name' ? id ?? named : named ?? id;
    if (previous.zone !== undefined || !this.hasZones) return this.locationOf(place, String(key), previous.zone);
    // An import gives nothing but the ID.
    return [...this.objects].find(([, object]) => object.place === place && object.id === key)?.[0] ?? '';
  }

  private reported(id: string): string | undefined {
    return this.setup.api.id === 'none' ? undefined : id;
  }

  private newId(place: string, { name, zone }: Values): string {
    const { api } = this.setup;
    if (api.id !== 'server') return this.idOfName(name);
    const counter = this.locationOf(place, '', zone);
    let number = api.reusesIds ? 1 : (this.lastIds.get(counter) ?? 0) + 1;
    while (this.objects.has(counter + number)) number++;
    this.lastIds.set(counter, number);
    return api.hasUuids ? uuidOf(String(number)) : String(number);
  }

  private idOfName(name: string): string {
    return this.setup.api.hasUuids ? uuidOf(name) : name;
  }

  private locationOf(place: string, id: string, zone?: string): string {
    return this.hasZones ? `${place}/${zone}/${id}` : `${place}/${id}`;
  }
}

function uuidOf(text: string): string {
  return `00000000-0000-4000-8000-${Buffer.from(text).toString('hex').padStart(12, '0')}`;
}
