import { Definition } from './definition';
import { StoredObject } from './stored-object';
import { unlessRefused } from '../core/diagnostic';
import { Instance } from '../engine/ownership/run';
import { ObjectRecord } from '../engine/record';
import { Call } from '../protocol/provider';
import { Attributes } from '../protocol/value';

/** What both a plan and an apply ask about the instances of one definition that are in state. */
export class Instances {
  public constructor(private readonly definition: Definition) {}

  public stored(attributes: Attributes, record: ObjectRecord): StoredObject {
    return new StoredObject(this.definition.handler.describe(attributes), record);
  }

  /** Whether the object's place is, or may be, another than at the last apply. */
  public isElsewhere(state: Attributes, record: ObjectRecord): boolean {
    if (record.place === undefined) return false;
    return this.definition.context.hasUnknownEnvironment || unlessRefused(() => this.stored(state, record).isElsewhere) === true;
  }

  /** Reads with the code and options in state. */
  public async read(state: Attributes, record: ObjectRecord, id: string, call: Call): ReturnType<Instance['read']> {
    return (await this.definition.handler.openStored(state, 'read', call))?.instanceOf(record).read(id);
  }

  public sawInState(state: Attributes): void {
    this.definition.recovery?.sawInState(state, () => this.definition.codec.decode(state));
  }
}
