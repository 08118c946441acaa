import { startJupyterHub } from './jupyterhub';
import { startKubernetes } from './kubernetes';
import { startPowerDns } from './powerdns';
import { startVault } from './vault';

/** By the name of the server's directory in .tools. */
export const SERVERS = { powerdns: startPowerDns, vault: startVault, kubernetes: startKubernetes, jupyterhub: startJupyterHub };
