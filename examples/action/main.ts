import { App, TerraformStack } from 'cdktf';
import { ActionEvent, Command, StatefulAction, StatefulMap, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'action');

new StatefulProvider(stack, 'stateful');
const settings = new StatefulMap(stack, 'settings', { desired: { foo: 'bar' }, onUpdate: Command.shell('cat > settings.json') });
const reload = new StatefulAction(stack, 'reload', { command: Command.shell('echo "Loaded $(cat settings.json)"') });
reload.triggerOn(settings, [ActionEvent.AFTER_CREATE, ActionEvent.AFTER_UPDATE]);

app.synth();
