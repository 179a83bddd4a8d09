import type { NetworkInterfaceInfo } from 'node:os';

type Interfaces = NodeJS.Dict<Pick<NetworkInterfaceInfo, 'address' | 'family' | 'internal' | 'mac'>[]>;

/** Hyper-V's external switch, "vEthernet (External)", is the real network under a virtual name. */
const VIRTUAL =
  /^(docker|br-|veth(?!ernet \(.*extern)|virbr|vmnet|vboxnet|lx[cd]|incus|cni|podman|flannel|bridge|u?tun|tap|wg|tailscale|zt|ppp|ipsec|nordlynx|proton)/i;
const VIRTUAL_ON_WINDOWS = /virtualbox|vmware|zerotier|hamachi|vpn|wireguard|local area connection\*/i;
/** The host's side of VirtualBox and VMware, which Windows may call just "Ethernet 2". */
const VIRTUAL_HARDWARE = /^(0a:00:27|00:50:56:c0)/i;
/** Home networks first. */
const RANGES = [/^192\.168\./, /^10\./, /^172\.(1[6-9]|2\d|3[01])\./, /^/];

/** This computer's addresses, the one that a phone on the same Wi-Fi is likeliest to reach first. */
export function lanAddresses(interfaces: Interfaces): string[] {
  return Object.entries(interfaces)
    .flatMap(([name, addresses = []]) =>
      addresses
        .filter(({ family, internal, address }) => family === 'IPv4' && !internal && !address.startsWith('169.254.'))
        .map(({ address, mac }) => {
          const isVirtual = VIRTUAL.test(name) || VIRTUAL_ON_WINDOWS.test(name) || VIRTUAL_HARDWARE.test(mac);
          const rank = (isVirtual ? RANGES.length : 0) + RANGES.findIndex((range) => range.test(address));
          return { address, rank };
        }),
    )
    .sort((a, b) => a.rank - b.rank)
    .map(({ address }) => address);
}

export function isEveryNetwork(address: string): boolean {
  return address === '0.0.0.0' || address === '::';
}

export interface ServerUrls {
  /** For this computer. */
  local: string;
  /** For other devices, best first. Empty if the server listens on loopback alone. */
  lan: string[];
}

export function serverUrls(
  bound: { address: string; port: number },
  secure: boolean,
  interfaces: Interfaces,
): ServerUrls {
  const { address, port } = bound;
  const urlOf = (host: string): string =>
    `${secure ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}`;
  if (isEveryNetwork(address)) return { local: urlOf('127.0.0.1'), lan: lanAddresses(interfaces).map(urlOf) };
  return { local: urlOf(address), lan: /^(127\.|::1$)/.test(address) ? [] : [urlOf(address)] };
}
