/** The event sequences of RM0008 section 26.3.3 and application note AN2824. */

import { expect, test } from 'vitest';
import { AFIO, Bench, DMA, dmaChannel, RAM, registers } from './bench';

const { CR1, CR2, DR, SR1, SR2, CCR } = registers(
  0x40005400,
  'CR1',
  'CR2',
  'OAR1',
  'OAR2',
  'DR',
  'SR1',
  'SR2',
  'CCR',
);
const [PE, START, STOP, ACK, POS, SWRST] = [1, 0x100, 0x200, 0x400, 0x800, 0x8000];
const [SB, ADDR, BTF, RXNE, TXE, AF] = [1, 2, 4, 0x40, 0x80, 0x400];
const SENSOR = 0x48;
// 100 kHz from 8 MHz.
const BIT = 80;

class I2cBench extends Bench {
  readonly log: (string | number)[] = [];
  private next = 1;

  constructor(connection: Parameters<Bench['attachI2c']>[0] = 'i2c1') {
    super();
    this.attachI2c(connection, {
      address: SENSOR,
      start: (read) => this.log.push(read ? 'read' : 'write'),
      write: (byte) => this.log.push(byte) && byte !== 0xff,
      read: () => (this.log.push('byte'), this.next++),
      stop: () => this.log.push('stop'),
    });
    this.write(CCR, BIT / 2);
    this.write(CR1, PE | ACK);
  }

  /** SR2 and SR1 as one number, which is how ST's library names events. Reading it clears ADDR. */
  event() {
    return this.read(SR1) | (this.read(SR2) << 16);
  }

  address(address: number, read: boolean) {
    this.set(CR1, START);
    this.until(SR1, SB);
    expect(this.event()).toBe(0x30001);
    this.write(DR, (address << 1) | Number(read));
    expect(this.until(SR1, ADDR | AF)).toBe(9 * BIT);
    return this;
  }

  finish() {
    this.cycles(30 * BIT);
    expect([this.event(), this.read(CR1) & STOP]).toEqual([0, 0]);
    return this.log;
  }
}

test('a transmitter passes through EV5, EV6, EV8 and EV8_2', () => {
  const bench = new I2cBench().address(SENSOR, false);
  expect(bench.event()).toBe(0x70082);
  bench.write(DR, 7);
  expect(bench.event()).toBe(0x70080);
  bench.write(DR, 8);
  expect(bench.until(SR1, BTF)).toBe(18 * BIT);
  expect(bench.event()).toBe(0x70084);
  bench.set(CR1, STOP);
  expect(bench.finish()).toEqual(['write', 7, 8, 'stop']);
});

test('one byte is received with ACK cleared before ADDR, and STOP set after', () => {
  const bench = new I2cBench().address(SENSOR, true);
  bench.clear(CR1, ACK);
  expect(bench.event()).toBe(0x30002);
  bench.set(CR1, STOP);
  bench.until(SR1, RXNE);
  expect(bench.read(DR)).toBe(1);
  expect(bench.finish()).toEqual(['read', 'byte', 'stop']);
});

test('two bytes are received with POS', () => {
  const bench = new I2cBench().address(SENSOR, true);
  bench.set(CR1, POS);
  bench.event();
  bench.clear(CR1, ACK);
  bench.until(SR1, BTF);
  bench.set(CR1, STOP);
  expect([bench.read(DR), bench.read(DR)]).toEqual([1, 2]);
  expect(bench.finish()).toEqual(['read', 'byte', 'byte', 'stop']);
});

test('three bytes are received by way of BTF, after a repeated start', () => {
  const bench = new I2cBench().address(SENSOR, false);
  bench.event();
  bench.write(DR, 9);
  bench.address(SENSOR, true).event();
  bench.until(SR1, BTF);
  bench.clear(CR1, ACK);
  const bytes = [bench.read(DR)];
  bench.set(CR1, STOP);
  bytes.push(bench.read(DR));
  bench.until(SR1, RXNE);
  expect([...bytes, bench.read(DR)]).toEqual([1, 2, 3]);
  expect(bench.finish()).toEqual(['write', 9, 'read', 'byte', 'byte', 'byte', 'stop']);
});

test('DMA with LAST receives exactly its count', () => {
  const bench = new I2cBench();
  bench.startDma(dmaChannel(1, 7), DR, RAM, 3, DMA.MINC);
  bench.write(CR2, 0x1800);
  bench.address(SENSOR, true).event();
  bench.cycles(100 * BIT);
  bench.set(CR1, STOP);
  expect([bench.finish().length, bench.ram(RAM, 3)]).toEqual([5, [1, 2, 3]]);
});

test('an address that nobody has sets AF and raises the error interrupt', () => {
  const bench = new I2cBench();
  bench.write(CR2, 0x100);
  expect([bench.address(0x20, false).read(SR1), bench.irq(32)]).toEqual([AF, true]);
  bench.write(SR1, ~AF);
  bench.set(CR1, STOP);
  expect(bench.finish()).toEqual([]);
});

test('a part can refuse a data byte', () => {
  const bench = new I2cBench().address(SENSOR, false);
  bench.event();
  bench.write(DR, 0xff);
  bench.cycles(10 * BIT);
  expect(bench.read(SR1)).toBe(AF | TXE);
});

test('an injected NACK is used up by the transfers that it refuses', () => {
  const bench = new I2cBench();
  bench.inject({ kind: 'i2c-nack', address: 0x49 });
  bench.inject({ kind: 'i2c-nack', address: SENSOR, count: 2 });
  const outcomes = [1, 2, 3].map(() => {
    bench.write(SR1, 0);
    return bench.address(SENSOR, false).read(SR1) & (AF | ADDR);
  });
  expect(outcomes).toEqual([AF, AF, ADDR]);
});

test('the controller reaches the parts on the pins that it is mapped to', () => {
  const bench = new I2cBench({ scl: 'PB8', sda: 'PB9' });
  expect(bench.address(SENSOR, false).read(SR1)).toBe(AF);
  bench.write(CR1, SWRST);
  bench.write(CR1, PE);
  bench.write(CCR, BIT / 2);
  bench.write(AFIO.MAPR, 2);
  expect(bench.address(SENSOR, false).read(SR1)).toBe(ADDR | TXE);
});
