import path from 'node:path';
import { boot } from 'rt-driver-lab';
import { expect, test } from 'vitest';
import { Lm75 } from './lm75';

async function openSensor() {
  const sensor = new Lm75();
  const target = await boot({
    sources: [path.join(__dirname, 'lm75.c')],
    parts: [{ i2c: 'i2c1', part: sensor }],
  });
  const device = target.device('temp0');
  expect(device.open(['RDONLY'])).toBe(0);
  return { sensor, target, device };
}

test('the driver reads temperatures on both sides of zero', async () => {
  const { sensor, target, device } = await openSensor();
  for (const celsius of [125, 25, 0.5, -0.5, -55]) {
    sensor.state.celsius = celsius;
    expect(Buffer.from(device.read(2)).readInt16LE()).toBe(celsius * 10);
  }
  expect(target.findings).toEqual([]);
});

test('only the last close shuts the sensor down', async () => {
  const { sensor, device } = await openSensor();
  device.open(['RDONLY']);
  device.close();
  expect(sensor.shutDown).toBe(false);
  device.close();
  expect(sensor.shutDown).toBe(true);
});

test('a NACK is an I/O error, after which the driver works again', async () => {
  const { target, device } = await openSensor();
  target.inject({ kind: 'i2c-nack', address: 0x48 });
  expect([device.read(2).length, device.lastError]).toEqual([0, '-RT_EIO']);
  expect(device.read(2)).toHaveLength(2);
});
