import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CreateLog } from '../../../../provider/engine/recovery/create-log';

/** Where the records of creates are kept. The backend is remote, so the provider cannot look at state. One Terraform runs at a time. */
export class Machine {
  private readonly root = mkdtempSync(join(tmpdir(), 'model-'));
  private runs = 0;

  public startRun(workspace: string): CreateLog {
    const name = String(++this.runs);
    return new CreateLog(() =>
      ({ directory: join(this.root, workspace), terraform: name, provider: name, isRunning: (other) => other === String(this.runs) }));
  }

  public remove(): void {
    rmSync(this.root, { recursive: true, force: true });
  }
}
