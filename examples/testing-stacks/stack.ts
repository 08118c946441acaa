import { TerraformOutput, TerraformStack } from 'cdktf';
import { Command, Handler, ResourceType, StatefulMap, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { Construct } from 'constructs';

export class TeamStack extends TerraformStack {
  public readonly users: ResourceType;

  public constructor(scope: Construct, id: string) {
    super(scope, id);
    new StatefulProvider(this, 'stateful');
    new StatefulMap(this, 'settings', {
      desired: { theme: 'dark' },
      onUpdate: Command.shell('cat > settings.json'),
      onRead: Command.shell('cat settings.json || exit 44'),
      onDelete: Command.shell('rm "${FILE}"'),
      environment: { FILE: 'settings.json' },
    });
    this.users = new ResourceType(this, 'user', { schemaFile: 'user.yaml', handler: Handler.fromModule('users.py') });
    const desired = { userName: 'alice', homeAddress: { zipCode: '10115' } };
    const alice = new StatefulResource(this, 'alice', { resourceType: this.users, desired });
    new TerraformOutput(this, 'home', { value: alice.outputString('homePath') });
  }
}
