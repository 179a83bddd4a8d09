import { execFile } from 'node:child_process';
import { NowplaydError } from '../protocol/errors.js';

/** The exit code of a bad setting, which no restart would mend. */
export const BAD_SETTING_EXIT = 2;

/** What a service runs. */
export interface Launch {
  command: string[];
  env: Record<string, string>;
}

/** An OS's way to run a program from login on. */
export interface LoginService {
  /** The file that defines the service. */
  file: string;
  /** The command that shows its log. */
  logCommand: string;
  define(launch: Launch): string;
  /** The launch that `define` made this text from. Undefined for a text that is not one of ours. */
  read(definition: string): Launch | undefined;
  /** Why this launch may fail as a service although it works from a terminal, and what to do. */
  caveatOf?(launch: Launch): string | undefined;
  /** The service's process, if it runs. */
  pid(): Promise<number | undefined>;
  /** Starts it afresh from its file, now and at every login. */
  enable(): Promise<void>;
  /** Stops it, and keeps it from starting. */
  disable(): Promise<void>;
  /** Stops it until the next login or `restart`. It need not be running. */
  stop(): Promise<void>;
  /** Starts it afresh, whether it runs or not. */
  restart(): Promise<void>;
}

/**
 * Asks the server that this launch started to stop, for an OS that has no signal for that. Resolves once the server has
 * agreed, and rejects if it cannot be asked.
 */
export type AskToStop = (launch: Launch) => Promise<void>;

/** Gives what a tool prints, or fails with its complaint and the advice. */
export function runTool(tool: string, args: string[], advice: string): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(tool, args, { timeout: 30_000 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const reason = error.code === 'ENOENT' ? 'it is not installed' : stderr.trim() || 'it gave no reason';
      reject(new NowplaydError('internal', `${tool} failed: ${reason.replace(/\.$/, '')}. ${advice}`));
    });
  });
}
