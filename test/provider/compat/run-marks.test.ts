import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RunMarks } from '../../../provider/compat/classic/run-marks';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-marks-'));
afterAll(() => fs.rmSync(root, { recursive: true }));

/** Starts the operations together, each named by its event and its key, and gives what happened in order. */
async function together(...operations: string[]): Promise<string[]> {
  const directory = fs.mkdtempSync(path.join(root, 'run-'));
  const { signal } = new AbortController();
  const log: string[] = [];
  await Promise.all(operations.map((operation, index) => {
    const [event, key] = operation.split(' ');
    const work = async (twin?: string) => {
      log.push(twin ? `${operation} after ${twin}` : operation);
      await sleep(30);
      log.push('end');
    };
    const [marks, instance] = [new RunMarks(directory), { id: String(index), keys: [key] }];
    return event === 'create' ? marks.create(instance, signal, work, () => false) : marks.delete(instance, signal, work);
  }));
  return log;
}

test('a delete waits for the create of the same object, and hears of it', async () => {
  expect(await together('create a', 'delete a')).toEqual(['create a', 'end', 'delete a after made', 'end']);
});

test('a create waits for the delete of the same object', async () => {
  expect(await together('delete a', 'create a')).toEqual(['delete a', 'end', 'create a', 'end']);
});

test('creates wait neither for each other nor for the delete of another object', async () => {
  expect(await together('create a', 'create a', 'delete b')).toEqual(['create a', 'create a', 'delete b', 'end', 'end', 'end']);
});
