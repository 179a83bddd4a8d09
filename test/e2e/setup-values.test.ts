import { describe, expect, it } from 'vitest';
import { addressesOf } from '../../web/src/setup/addresses.js';
import { describeScopes, describeUse } from '../../web/src/setup/describe-token.js';
import { playerRows } from '../../web/src/setup/player-rows.js';

describe('the setup page', () => {
  const [local, ip, lasting, proxy] = [
    'http://127.0.0.1:1',
    'http://10.0.0.2:1',
    'http://den.local:1',
    'https://a.example/music',
  ];

  it.each([
    [local, [], { phone: [], afar: [], any: [local] }],
    [local, [ip], { phone: [ip], afar: [ip, lasting], any: [local, ip, lasting] }],
    [ip, [ip], { phone: [ip], afar: [ip, lasting], any: [ip, lasting, local] }],
    [proxy, [], { phone: [proxy], afar: [proxy], any: [proxy, local] }],
  ])('at %s, with %j, offers the addresses that can work', (page, lan, offered) => {
    expect(addressesOf({ local, lan, lasting: lan[0] && lasting }, `${page}/`)).toEqual(offered);
  });

  it('lists each app once, whichever of its names the settings use', () => {
    const players = [
      { id: 'mpv', app: 'mpv', name: 'mpv' },
      { id: 'mpv-2', app: 'mpv', name: 'mpv' },
      { id: 'com.spotify.client', app: 'com.spotify.client', name: 'Spotify' },
    ];
    const rows = playerRows(players, { priority: ['spotify', 'vlc'], ignore: ['vlc', 'kdeconnect'] });
    expect(rows.map(({ app, player, rank, isHidden }) => [app, player?.id, rank, isHidden])).toEqual([
      ['spotify', 'com.spotify.client', 0, false],
      ['vlc', undefined, 1, true],
      ['mpv', 'mpv', -1, false],
      ['kdeconnect', undefined, -1, true],
    ]);
  });

  it('puts scopes and uses into words', () => {
    expect([['read'], ['publish', 'control', 'read'], ['read', 'admin']].map(describeScopes)).toEqual([
      'Sees',
      'Sees, controls and publishes',
      'Can do everything',
    ]);
    const now = 7200_000;
    expect(
      [undefined, now + 5000, now - 61_000].map((lastUsedAt) => describeUse({ createdAt: 0, lastUsedAt }, now)),
    ).toEqual(['Made 2 hours ago, no use seen', 'Used just now', 'Used 1 minute ago']);
  });
});
