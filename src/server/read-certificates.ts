/** The PEM files that settings name, checked before anything starts. */
import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createSecureContext } from 'node:tls';
import { messageOf, NowplaydError } from '../protocol/errors.js';
import type { Settings } from './settings.js';

export interface Certificates {
  tls?: { cert: Buffer; key: Buffer };
  /** Of the certificate in `tls`. */
  fingerprint?: string;
  mqttCa?: Buffer;
}

async function readPem(flag: string, path: string, holds: 'CERTIFICATE' | 'PRIVATE KEY'): Promise<Buffer> {
  const pem = await readFile(path).catch((error: unknown) => {
    throw new NowplaydError('invalid_request', `Cannot read ${flag}: ${messageOf(error)}`);
  });
  if (pem.includes(`${holds}-----`)) return pem;
  throw new NowplaydError('invalid_request', `Bad ${flag}: ${path} holds no ${holds.toLowerCase()} in PEM.`);
}

export async function readCertificates(settings: Settings): Promise<Certificates> {
  const mqttCa = settings.mqttCa ? await readPem('--mqtt-ca', settings.mqttCa, 'CERTIFICATE') : undefined;
  if (!settings.tls) return { mqttCa };
  const cert = await readPem('--tls-cert', settings.tls.cert, 'CERTIFICATE');
  const key = await readPem('--tls-key', settings.tls.key, 'PRIVATE KEY');
  try {
    createSecureContext({ cert, key });
    return { mqttCa, tls: { cert, key }, fingerprint: new X509Certificate(cert).fingerprint256 };
  } catch (error) {
    const problem = key.includes('ENCRYPTED') ? 'the key has a passphrase' : messageOf(error).replace(/.*::/, '');
    throw new NowplaydError('invalid_request', `Cannot use --tls-cert with --tls-key: ${problem}.`);
  }
}
