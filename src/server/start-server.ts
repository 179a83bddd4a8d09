/** The one place where the parts are wired together. */
import { mkdir } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import { PairingCodes } from '../access/pairing-codes.js';
import type { TokenStore } from '../access/token-store.js';
import { ArtworkStore } from '../artwork/artwork-store.js';
import type { Clock } from '../core/clock.js';
import { Hub } from '../core/hub.js';
import { buildApp } from '../http/app.js';
import { exportSessions } from '../integrations/export-sessions.js';
import type { ExporterDeps } from '../os/exporter.js';
import { osSources } from '../os/systems.js';
import { messageOf, NowplaydError } from '../protocol/errors.js';
import type { MediaImage } from '../protocol/state.js';
import { PublishedSource } from '../sources/published/published-source.js';
import { isEveryNetwork, type ServerUrls, serverUrls } from './lan-addresses.js';
import { openTokens } from './open-tokens.js';
import { readCertificates } from './read-certificates.js';
import { claimDataFolder } from './server-record.js';
import type { Settings } from './settings.js';
import { startSources } from './start-sources.js';
import { packageVersion } from './version.js';

export interface ServerDeps {
  settings: Settings;
  log: Logger;
  clock: Clock;
  env: NodeJS.ProcessEnv;
}

export interface RunningServer {
  app: FastifyInstance;
  hub: Hub;
  tokens: TokenStore;
  pairing: PairingCodes;
  urls(): ServerUrls;
  /** Settles when every source has made its first attempt. The server answers before that. */
  sourcesTried: Promise<void>;
  stop(): Promise<void>;
}

async function listen(app: FastifyInstance, { host, port }: Settings): Promise<void> {
  await app.listen({ host, port, backlog: 4096 }).catch((error: NodeJS.ErrnoException) => {
    const problems: Record<string, string> = {
      EADDRINUSE: `Port ${port} is in use. Stop the program that has it, or choose another with --port.`,
      EACCES: `Port ${port} needs more rights than you have. Choose one above 1023 with --port.`,
    };
    const other = `Cannot listen on ${host} (${error.code}). Give --host an address of this computer, or use --lan.`;
    throw new NowplaydError('internal', problems[error.code ?? ''] ?? other);
  });
}

export async function startServer({ settings, log, clock, env }: ServerDeps): Promise<RunningServer> {
  const undos: (() => Promise<unknown>)[] = [];
  const stop = async (): Promise<void> => {
    for (const undo of undos.splice(0).reverse()) await undo().catch((err) => log.warn({ err }, 'Stopping failed'));
  };

  try {
    const { tls, fingerprint, mqttCa } = await readCertificates(settings);
    // If this fails, so does writing the files in it, and that is reported.
    await mkdir(settings.dataDir, { recursive: true, mode: 0o700 }).catch(() => {});
    const claim = await claimDataFolder(settings.dataDir);
    undos.push(claim.release);

    const tokens = await openTokens(settings, log, clock);
    const pairing = new PairingCodes({ tokens, clock });
    const artwork = new ArtworkStore();
    const hub = new Hub({
      log,
      clock,
      priority: settings.priority,
      ignore: settings.ignore,
      loadCover: (ref) => artwork.addFromPlayer(ref).catch((error) => void log.debug(`No cover: ${messageOf(error)}`)),
    });
    const published = new PublishedSource({ clock, loadPicture: (text) => artwork.add(text) });
    tokens.onRevoke((id) => published.removeAllOf(id));
    undos.push(() => hub.stop());

    const urls = (): ServerUrls => serverUrls(app.server.address() as AddressInfo, !!tls, networkInterfaces());
    const publicUrl = (): string => urls().lan[0] ?? urls().local;
    const version = packageVersion();
    const app = await buildApp({ log, clock, hub, artwork, tokens, pairing, published, version, publicUrl, tls });
    undos.push(() => app.close());
    await hub.attach(published);
    await listen(app, settings);
    await claim
      .announce({ url: urls().local, lan: isEveryNetwork(settings.host), fingerprint })
      .catch((error) => log.warn(`The command line will need --url: ${messageOf(error)}`));

    const exporterDeps: ExporterDeps = {
      log,
      clock,
      env,
      coverOf: async (player) => artwork.largest(player.artwork),
      onCommand: (command) => void hub.command(command).catch((error) => log.debug(`A media key: ${messageOf(error)}`)),
    };
    for (const { exporter } of osSources(settings.sources)) {
      if (exporter) undos.push(exportSessions({ log, hub, createExporter: () => exporter(exporterDeps) }));
    }

    if (settings.mqtt) {
      const { startMqtt } = await import('../integrations/mqtt/mqtt-bridge.js');
      const pictureOf = async (cover?: MediaImage[]) => artwork.largest(cover) ?? artwork.square(undefined, 512);
      undos.push(startMqtt({ ...settings.mqtt, ca: mqttCa, log, hub, version, pictureOf }));
    }

    const sourcesTried = startSources(hub, settings, { log, clock, env });
    return { app, hub, tokens, pairing, urls, sourcesTried, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
