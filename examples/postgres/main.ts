import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { Command, Handler, ResourceType, Secret, StatefulProvider, StatefulResource } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'postgres');
// A new password plans no change by itself. Raise this to send it to the server.
const passwordVersion = new TerraformVariable(stack, 'password_version', { type: 'string', default: '1' });

new StatefulProvider(stack, 'stateful');
// psql finds the server through PGHOST, PGPORT and PGUSER.
const role = Command.script('role.sh');
const resourceType = new ResourceType(stack, 'role', {
  schemaFile: 'role.yaml',
  handler: Handler.fromCommands({ onCreate: role, onRead: role, onUpdate: role, onDelete: role, onValidate: role, onList: role }),
  secrets: { PGPASSWORD: Secret.fromEnvironment('ADMIN_PASSWORD') },
  // A role that has one of these names already is taken over, and destroy then drops it.
  adoptExisting: true,
});

for (const [id, name, limit] of [['app', 'app', 20], ['reports', 'Sales\' "reports"', 2]] as const) {
  const password = new TerraformVariable(stack, `${id}_password`, { type: 'string', sensitive: true });
  password.addOverride('ephemeral', true);
  new StatefulResource(stack, id, {
    resourceType,
    desired: { name, connectionLimit: limit },
    writeOnly: { password: password.stringValue },
    writeOnlyVersion: passwordVersion.stringValue,
  });
}

app.synth();
