import { Dice } from './dice';
import { Log } from './log';
import { Api, Key, Values } from './setup';
import { Instance, instanceFor } from './terraform';
import { JsonObject, mapValues } from '../../../../provider/core/json';
import { COMMAND_ATTRIBUTES, Event, Settings } from '../../../../provider/core/settings';
import { withDefaults } from '../../../../provider/handlers/command-resolver';
import { GONE, Handler, HandlerError, Reply, Request } from '../../../../provider/handlers/handler';

export interface RealObject {
  readonly place: string;
  readonly id: string;
  readonly values: Values;
  /** The provider has been told how to find it, and so must keep track of it. */
  isKnown: boolean;
  /** The read straight after its last write has shown how the server spells it. */
  isReadBack?: boolean;
}

/** A create, update or delete that has reached an object. */
export interface Effect {
  readonly event: Event;
  readonly location: string;
  readonly instance: Instance;
  /** What the instance described at that moment. */
  readonly described?: string;
}

export const FAULTS: Partial<Record<Event, readonly string[]>> = {
  create: ['before its effect', 'after its effect', 'after it reports'],
  read: ['before its effect'],
  update: ['before its effect', 'after its effect', 'after it reports'],
  delete: ['before its effect', 'after its effect'],
};

/** The real system, in memory. Each workspace has a place of its own in it. */
export class World {
  /** By location. */
  public readonly objects = new Map<string, RealObject>();
  /** Those of the current run. */
  public effects: Effect[] = [];
  /** Whether a call has failed in the current run. */
  public hasFailed = false;
  /** The locations that this run has sent a value in the user's spelling. */
  private readonly written = new Set<string>();
  /** The objects that a kill has kept from state. Unless it has `adoptExisting`, a create may adopt no other. */
  public readonly lost = new Set<string>();
  private isFlaky = false;
  private lastId = 0;

  public constructor(private readonly api: Api, private readonly dice: Dice, private readonly log: Log) {}

  public startRun(isFlaky: boolean): void {
    Object.assign(this, { effects: [], hasFailed: false, isFlaky });
    this.written.clear();
  }

  /** Stands in for the commands of a resource. Their text is `EVENT VERSION [PLACE]`. */
  public readonly handlerFor = (settings: Settings): Handler => ({
    can: (event) => settings[COMMAND_ATTRIBUTES[event]] !== undefined,
    retries: () => 0,
    call: (event, request, { signal }) => {
      const { shell, environment, ssh } = withDefaults(settings[COMMAND_ATTRIBUTES[event]] ?? {}, settings);
      return this.call(event, shell?.split(' ')[2] ?? ssh?.host ?? String(environment?.PLACE), request, instanceFor(signal));
    },
  });

  /** Gives the new object's location. */
  public put(place: string, values: Values, isKnown: boolean, id = this.newId(values)): string {
    const location = this.locationOf(place, id, values);
    this.objects.set(location, { place, id, values: { ...values }, isKnown: isKnown || Boolean(this.objects.get(location)?.isKnown) });
    return location;
  }

  private async call(event: Event, place: string, request: Request, instance: Instance): Promise<Reply> {
    const odds = event === 'read' ? 12 : event === 'create' ? 3 : 2;
    const fault = this.isFlaky && this.dice.oneIn(odds) ? this.dice.pick(FAULTS[event] ?? []) : undefined;
    await this.dice.dawdle();
    if (fault === 'before its effect') this.fail(`${event} fails ${fault}`, instance);
    const reply = this.perform(event, place, request, instance, fault !== 'after its effect');
    await this.dice.dawdle();
    if (fault) this.fail(`${event} fails ${fault}`, instance, fault === 'after it reports' ? reply as JsonObject : undefined);
    // Without an ID to report, only success tells the provider of an object.
    if (event !== 'read' && event !== 'delete') this.markKnown(instance);
    return reply;
  }

  private perform(event: Event, place: string, request: Request, instance: Instance, reports: boolean): Reply {
    // `ignore_changes` can send back what read gave.
    const desired = mapValues(request.desired as Values, (value) => value.toLowerCase().replace(/[#/\s]/g, '')) as Values;
    const record = (location: string): void => {
      this.effects.push({ event, location, instance, described: instance.describes });
      this.log.event(event, `${location} for ${instance.address}`);
    };
    const write = (id: string, isKnown: boolean): Reply => {
      const location = this.put(place, desired, isKnown, id);
      if (reports) instance.describes = location;
      if (desired.size === (request.desired as Values).size) this.written.add(location);
      return this.api.id === 'none' ? undefined : { id };
    };
    if (event === 'create') {
      const id = this.newId(desired);
      const location = this.locationOf(place, id, desired);
      if (this.api.refusesDuplicates && this.objects.has(location)) this.fail('create is refused', instance);
      record(location);
      return write(id, reports && this.api.id !== 'none');
    }
    const location = this.find(place, request);
    const object = this.objects.get(location);
    if (event === 'read' && object && this.written.has(location)) object.isReadBack = true;
    if (event === 'read' && object && instance.isNew && (this.lost.delete(location) || this.api.adopts)) instance.describes = location;
    if (event === 'read') return object ? this.spelled(object.values) : GONE;
    if (event === 'delete') {
      if (this.objects.delete(location)) record(location);
      return undefined;
    }
    if (!object) return this.fail('update finds nothing', instance);
    const id = this.api.id === 'server' && !this.api.renumbers ? object.id : this.newId(desired);
    const target = this.locationOf(place, id, desired);
    if (target !== location && this.objects.has(target)) this.fail('update is refused', instance);
    record(location);
    if (target === location) return write(id, object.isKnown);
    this.log.event('update changes the ID', target);
    this.objects.delete(location);
    return write(id, object.isKnown && reports);
  }

  private spelled(values: Values): JsonObject {
    return mapValues(values, (value, key) => this.api.spells?.[key as Key]?.(value) ?? value);
  }

  private find(place: string, { id = '', desired, previous = desired }: Request): string {
    const { name = id, zone } = previous as Partial<Values>;
    const key = this.api.id === 'none' ? name : id;
    if (zone !== undefined) return this.locationOf(place, key, { zone });
    // An import gives nothing but the ID.
    return [...this.objects].find(([, object]) => object.place === place && object.id === key)?.[0] ?? '';
  }

  private markKnown({ describes = '' }: Instance): void {
    const object = this.objects.get(describes);
    if (object) object.isKnown = true;
  }

  private newId({ name }: Values): string {
    return this.api.id === 'server' ? `id${++this.lastId}` : name;
  }

  private locationOf(place: string, id: string, { zone }: Pick<Values, 'zone'>): string {
    return this.api.id === 'server' ? `${place}/${id}` : `${place}/${zone}/${id}`;
  }

  private fail(kind: string, { address }: Instance, outputs?: JsonObject): never {
    this.hasFailed = true;
    this.log.event(kind, address);
    throw new HandlerError(kind, { fix: '', outputs });
  }
}
