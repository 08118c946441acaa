import { Block, checkedSettings } from './block';
import { Connection } from './connection';
import { RawContext } from './method';
import { HAS_TIMEOUT, worded } from './wording';
import { ActionDefinition } from '../action';
import { ConfigRequest } from '../../protocol/messages';
import { Action, Call } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { argumentsOf } from '../../resources/typed/schema';

export class BuiltAction implements Action {
  public readonly schema: Schema;
  private readonly block: Block;

  public constructor(name: string, key: string, private readonly definition: ActionDefinition, private readonly connection: Connection) {
    const settings = checkedSettings(key, definition, { kind: 'action', required: 'invoke', options: ['schema'] });
    this.block = new Block(`action.${name}`, definition, settings, 'invoke', connection);
    const result = this.block.type.shape.properties.find(({ readOnly }) => readOnly);
    if (result) throw new Error(`"${result.name}" is readOnly, but an action has no results. Remove the keyword.`);
    this.schema = this.block.schemaWith(argumentsOf(this.block.type.shape));
  }

  public async validate({ config }: ConfigRequest, call: Call): Promise<void> {
    await worded(call, this.connection, (own) => this.block.validate(config, own));
  }

  /** An argument may have been unknown in the plan, so the block is validated again. */
  public invoke({ config }: ConfigRequest, call: Call, progress: (line: string) => void): Promise<void> {
    const method = async (context: RawContext): Promise<void> => {
      await this.definition.invoke({ ...context, progress: context.log });
    };
    const log = (text: string): void => text.match(/[^\r\n]+/g)?.forEach((line) => progress(line));
    return worded(call, this.connection, async (own) => {
      if (await this.block.validate(config, own)) await this.block.run(config, { name: 'invoke', method, log }, own);
    }, HAS_TIMEOUT);
  }
}
