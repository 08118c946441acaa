import { Address } from './addresses';
import { HttpSpec } from '../settings/rest/spec';
import { equalJson, idText, JsonObject } from '../core/json';
import { fix } from '../core/diagnostic';
import { HandlerError } from '../handlers/handler';

/** Gives the object at an address, as the API names its values, or `undefined` if there is none. */
export type Find = (address: Address) => Promise<JsonObject | undefined>;

/** An update that changes a part of the ID. Each step is checked by a read, so that state never comes to name another object. */
export class Move {
  private readonly changes: [part: string, value: string][];

  public constructor(
    private readonly spec: HttpSpec,
    private readonly find: Find,
    private readonly from: Address,
    values: JsonObject,
    previous: JsonObject,
  ) {
    this.changes = (spec.movable ?? []).flatMap((part): [string, string][] => {
      const name = part === 'id' ? this.idProperty : part;
      const value = idText(values[name]);
      // The server may spell an ID otherwise than it was asked to, so only an edit renames.
      return value === undefined || value === from[part] || (part === 'id' && value === idText(previous[name])) ? [] : [[part, value]];
    });
  }

  public get isNeeded(): boolean {
    return this.changes.length > 0;
  }

  /**
   * Returns the address to send the update to. If a parent has changed and update cannot set it, that parent was renamed, and the object is
   * already under the new name.
   */
  public async start(): Promise<Address> {
    const followed = this.changes.filter(([part]) => part !== 'id' && !this.spec.update?.fields?.includes(part));
    const start = { ...this.from, ...Object.fromEntries(followed) };
    if (followed.length > 0) {
      const [old, now] = [await this.find(this.from), await this.find(start)];
      // A server may redirect from the old name.
      if (!now || (old && !equalJson(old, now))) {
        const cause = now ? 'Another object has its ID under the new' : 'It is not found under the new';
        throw new HandlerError(`${cause} ${followed.map(([part]) => part).join(' and ')}, so nothing was changed`, {
          fix: 'An update can only follow a parent that was renamed. To move the object to another parent, apply with -replace.',
          final: true,
        });
      }
    }
    const taken = followed.length < this.changes.length ? await this.find(this.target) : undefined;
    if (taken && !equalJson(taken, await this.find(start))) {
      throw new HandlerError('An object with the new ID exists already', { fix: 'Choose another name.', final: true });
    }
    return start;
  }

  /** Where the object should be, going by the answer to the update. */
  public destination(answer: JsonObject): Address {
    const isRenamed = this.changes.some(([part]) => part === 'id');
    return { ...this.target, id: (isRenamed ? idText(answer[this.idProperty]) : undefined) ?? this.target.id };
  }

  public async confirm(destination: Address): Promise<void> {
    const isIgnored = destination.id === this.from.id && this.target.id.toLowerCase() !== this.from.id.toLowerCase();
    if (!isIgnored && await this.find(destination)) return;
    throw new HandlerError('The update succeeded, but the object is not found under its new ID', {
      fix: [
        fix('definition', 'If this API cannot rename it, remove replace from overrides.'),
        'If it has another ID now, import it under that one.',
      ],
      final: true,
    });
  }

  private get idProperty(): string {
    return this.spec.id_property ?? 'id';
  }

  private get target(): Address {
    return { ...this.from, ...Object.fromEntries(this.changes) };
  }
}
