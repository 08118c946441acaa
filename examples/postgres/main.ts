import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { Command, Handler, Secret, StatefulObject, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'postgres');
// A new secret plans no change by itself. Raise this to send it to the server.
const passwordVersion = new TerraformVariable(stack, 'password_version', { type: 'number', default: 1 });

new StatefulProvider(stack, 'stateful');
// psql finds the server through PGHOST, PGPORT and PGUSER.
const role = Command.script('role.sh');
const handler = Handler.fromCommands({ onCreate: role, onRead: role, onUpdate: role, onDelete: role });

for (const [id, name, connectionLimit] of [['app', 'app', 20], ['reports', 'Sales\' "reports"', 2]] as const) {
  new StatefulObject(stack, id, {
    desired: { name, connectionLimit, passwordVersion: passwordVersion.numberValue },
    handler,
    replaceOn: ['name'],
    ignoreDrift: ['passwordVersion'],
    secrets: {
      PGPASSWORD: Secret.fromEnvironment('ADMIN_PASSWORD'),
      ROLE_PASSWORD: Secret.fromEnvironment(`${id.toUpperCase()}_PASSWORD`),
    },
  });
}

app.synth();
