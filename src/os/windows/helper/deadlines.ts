/** No call to Windows can be taken back. One that takes too long is left running, and the server is told. */
import { say } from './say.js';

const STUCK_AFTER_MS = 3000;

/** Says, for as long as it is so, that a call is stuck. Only a new process frees the thread that it holds. */
export function watchOver<T>(call: string, running: Promise<T>): Promise<T> {
  const timer = setInterval(() => say({ type: 'stuck', call }), STUCK_AFTER_MS);
  return running.finally(() => clearInterval(timer));
}

/** What `running` gives, or undefined if it has not ended in time. */
export function within<T>(ms: number, running: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, ms, undefined);
    running.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Makes callers share the run of `task` that is under way, so that calls to a frozen app do not pile up. */
export function oneAtATime<A extends unknown[], T>(task: (...args: A) => Promise<T>): (...args: A) => Promise<T> {
  let running: Promise<T> | undefined;
  return (...args) => {
    running ??= task(...args).finally(() => {
      running = undefined;
    });
    return running;
  };
}
