import { Block, checkedSettings } from './block';
import { Connection } from './connection';
import { HAS_TIMEOUT, worded } from './wording';
import { DataSourceDefinition } from '../data-source';
import { DiagnosticError } from '../../core/diagnostic';
import { valueAt } from '../../core/paths';
import { refuseAltered } from '../../engine/withheld';
import { ConfigRequest, StateResult } from '../../protocol/messages';
import { Call, DataSource } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { argumentsAndResultsOf } from '../../resources/typed/schema';

export class BuiltDataSource implements DataSource {
  public readonly schema: Schema;
  private readonly block: Block;

  public constructor(
    name: string,
    key: string,
    private readonly definition: DataSourceDefinition,
    private readonly connection: Connection,
  ) {
    const settings = checkedSettings(key, definition, { kind: 'dataSource', required: 'read', options: ['schema', 'retries'] });
    this.block = new Block(`data.${name}`, definition, settings, 'read', connection);
    this.schema = this.block.schemaWith(argumentsAndResultsOf(this.block.type.shape));
  }

  public async validate({ config }: ConfigRequest, call: Call): Promise<void> {
    await worded(call, this.connection, (own) => this.block.validate(config, own));
  }

  /** Terraform validates the block again just before this, when all of it is known. */
  public read({ config }: ConfigRequest, call: Call): Promise<StateResult> {
    const { block, definition } = this;
    return worded(call, this.connection, async (own) => {
      const { result, lifecycle } = await block.run(config, { name: 'read', method: (context) => definition.read(context) }, own);
      if (result === null) {
        throw new DiagnosticError(`${lifecycle.name}: no such object`, 'Read found nothing for these arguments. Check their values.');
      }
      const cleaned = lifecycle.clean(result, { desired: block.desired(config) });
      refuseAltered(lifecycle, block.type.shape.properties.map(({ name }) => valueAt(cleaned, [name])));
      return { state: block.attributesFor(config, cleaned) };
    }, HAS_TIMEOUT);
  }
}
