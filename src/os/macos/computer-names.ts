import { runTool } from '../login-service.js';

const ask = async (name: string): Promise<string> => (await runTool('/usr/sbin/scutil', ['--get', name], '')).trim();

/** The host name of a Mac is often one that its router made up, under which Bonjour does not know it. */
export async function computerNames(): Promise<{ display: string; local: string } | undefined> {
  try {
    const [display, local] = await Promise.all([ask('ComputerName'), ask('LocalHostName')]);
    return local ? { display: display || local, local } : undefined;
  } catch {
    return undefined;
  }
}
