import { Problem } from '../../contract/problem';
import { EventFailure } from '../../lifecycle/lifecycle';

/** Gives a failure the user's word for the step, in place of the lifecycle's event. */
export async function reworded<T>(summary: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof EventFailure ? new Problem(summary, error.detail) : error;
  }
}
