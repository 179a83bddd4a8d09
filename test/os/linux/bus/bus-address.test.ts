import { expect, it } from 'vitest';
import { sessionBusSockets } from '../../../../src/os/linux/bus/bus-address.js';

const file = (name) => ({ name, abstract: false });

it.each([
  ['unix:path=/run/user/1000/bus', [file('/run/user/1000/bus')]],
  ['unix:path=/tmp/a%20b%2cc,guid=0f', [file('/tmp/a b,c')]],
  ['unix:guid=0f,path=/tmp/bus\n', [file('/tmp/bus')]],
  ['unix:abstract=/tmp/dbus-Xy,guid=0f', [{ name: '/tmp/dbus-Xy', abstract: true }]],
  ['kernel:path=/sys/fs/kdbus/0;unix:path=/a;unix:path=/b;', [file('/a'), file('/b')]],
  ['', [file('/run/user/7/bus')]],
  ['autolaunch:', [file('/run/user/7/bus')]],
  [undefined, [file('/run/user/7/bus')]],
])('finds the sockets of the address %j', (address, sockets) => {
  expect(sessionBusSockets({ DBUS_SESSION_BUS_ADDRESS: address, XDG_RUNTIME_DIR: '/run/user/7' })).toEqual(sockets);
});

it.each([
  [undefined, /neither DBUS_SESSION_BUS_ADDRESS nor XDG_RUNTIME_DIR/],
  ['disabled:', /is "disabled:"/],
  ['/run/user/1000/bus', /not a unix:path=/],
  ['unix:path=', /not a unix:path=/],
])('says what is wrong with the address %j', (address, reason) => {
  expect(() => sessionBusSockets({ DBUS_SESSION_BUS_ADDRESS: address })).toThrow(reason);
});
