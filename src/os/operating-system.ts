/** The contract that each folder here fulfils. One-shot commands load it too, so every large part loads on first use. */
import type { Source, SourceDeps } from '../core/source.js';
import type { Desktop } from './desktop.js';
import type { Exporter, ExporterDeps } from './exporter.js';
import type { Finding } from './finding.js';
import type { AskToStop, LoginService } from './login-service.js';

/** One value of `--sources`. It can be named on any OS, and is on by default on its own. */
export interface OsSource {
  /** Its players, its mixer, or both. */
  source(deps: SourceDeps): Promise<Source>;
  /** Shows published sessions in the OS's own media controls. */
  exporter?(deps: ExporterDeps): Promise<Exporter>;
  /** What `doctor` tries, one step at a time, before it starts the source. */
  doctorSteps?(deps: SourceDeps): Promise<AsyncIterable<Finding>>;
}

export interface PrivateFiles {
  /** Creates an empty file that only this user can read. It stays so when it is written or renamed. */
  create(path: string): Promise<void>;
  /** Whether that holds for the file with the owner's token. */
  examine(path: string): Promise<Finding>;
}

export interface OperatingSystem {
  sources: Record<string, OsSource>;
  desktop: Desktop;
  loginService?(env: NodeJS.ProcessEnv, askToStop: AskToStop): Promise<LoginService>;
  /** What tells the server of a data folder from a later process with its number. Undefined if none runs. */
  startOfProcess(pid: number, dataDir: string): string | undefined;
  /** For an OS whose `startOfProcess` knows only a process that has called this. Gives the way to undo it. */
  holdFolder?(dataDir: string): () => void;
  /** For an OS on which a file's mode protects nothing. */
  privateFiles?(deps: SourceDeps): Promise<PrivateFiles>;
  /** What people call this computer, and its mDNS label, where the host name is neither. */
  computerNames?(): Promise<{ display: string; local: string } | undefined>;
  /** Links to Node that package managers keep through an upgrade, while the folder that they lead to goes. */
  lastingNodeLinks: string[];
  /** By the code of a failed outgoing connection: the setting of this OS that may be behind it. */
  connectionHints?: Record<string, string>;
  /** The variables that move the default data folder. */
  dataFolderVariables: string[];
}
