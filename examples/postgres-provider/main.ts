import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { Database } from './.gen/providers/postgres/database';
import { PostgresProvider } from './.gen/providers/postgres/provider';
import { Role } from './.gen/providers/postgres/role';

const app = new App();
const stack = new TerraformStack(app, 'blog');
const password = new TerraformVariable(stack, 'admin_password', { sensitive: true }).stringValue;

new PostgresProvider(stack, 'postgres', { host: '127.0.0.1', port: Number(process.env.PGPORT ?? 5432), password, ssl: false });
const owner = new Role(stack, 'owner', { name: 'blog_owner', connectionLimit: 5 });
new Database(stack, 'blog', { name: 'blog', owner: owner.name });

app.synth();
