import { gunzipSync } from 'node:zlib';
import { terraformPid } from './parents';
import { findReadJob } from './read-job';
import { TASKS } from './tasks';
import { JsonObject } from '../../../core/json';
import { parseJson } from '../../../core/json-parse';
import { messageOf } from '../../../core/diagnostic';
import { HelperTask } from '../../../core/wiring';
import { parseMemo } from '../../../engine/memo';

/**
 * Does one task, and returns the error message if it fails. For a read, `job` is the query of the `external` data source, or a digest
 * that stands for it. For a provisioner, it is the resource's attributes, compressed and in base64.
 */
export async function perform(task: string, job: string, signal: AbortSignal, print: (text: string) => void): Promise<string | undefined> {
  try {
    if (!Object.hasOwn(TASKS, task)) throw new Error('This program is part of a synthesized stack. Terraform runs it; you need not.');
    // `external` takes standard output as the result, and keeps all of standard error in memory.
    const live = task !== 'read';
    const text = live ? gunzipSync(Buffer.from(job, 'base64')).toString() : findReadJob(job);
    const log = live ? (chunk: string): void => print(chunk) : (): void => undefined;
    const warn = (summary: string, detail: string): void => log(`Warning: ${summary}\n${detail}\n`);
    const attributes = parseJson(text) as JsonObject;
    // A mocked provider fills `memo` with random text, and Terraform still runs provisioners. There is no job to do then.
    if (typeof attributes.memo === 'string' && !parseMemo(attributes.memo)) return undefined;
    const result = await TASKS[task as HelperTask](attributes, { signal, live, log, warn, terraformPid: terraformPid() });
    if (result) print(result);
    return undefined;
  } catch (error) {
    return `\n${messageOf(error)}\n`;
  }
}
