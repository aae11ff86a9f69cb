import { describe, expect, test } from 'vitest';
import { AFIO, Bench, gpio, heard, MODE, registers } from './bench';

const GPIOA = gpio('A');

describe('GPIO', () => {
  test('BSRR and BRR change single outputs, and setting wins', () => {
    const bench = new Bench();
    bench.write(GPIOA.CRL, 0x33333333);
    bench.write(GPIOA.BSRR, 0x0001_0007);
    bench.write(GPIOA.BRR, 0x2);
    bench.write(GPIOA.BSRR, 0x0004_0000);
    expect([bench.read(GPIOA.ODR), bench.read(GPIOA.IDR) & 0xff]).toEqual([1, 1]);
  });

  test('an input follows its pull until something drives it', () => {
    const bench = new Bench();
    const changes = heard(bench.chip.pins.changed);
    bench.configure('PA0', MODE.pulled);
    bench.drive('PA0', true);
    bench.chip.pins.release(bench.pin('PA0'));
    bench.output('PA0', true);
    expect(changes.map(({ high }) => high)).toEqual([false, true, false, true]);
    expect(bench.chip.pins.view()[0]).toMatchObject({
      name: 'PA0',
      mode: 'input pull-up',
      high: true,
    });
  });

  test('an open-drain output can be pulled low from outside, and a push-pull one cannot', () => {
    const bench = new Bench();
    bench.output('PA1', true);
    bench.drive('PA1', false);
    bench.configure('PA1', MODE.openDrain);
    expect(bench.level('PA1')).toBe(false);
    bench.configure('PA1', MODE.output);
    expect(bench.level('PA1')).toBe(true);
  });

  test('an analog pin reads 0', () => {
    const bench = new Bench();
    bench.configure('PA2', MODE.analog);
    expect(bench.read(GPIOA.IDR)).toBe(0xfffb);
  });

  test('the lock sequence, which ends with a read, freezes the chosen pins', () => {
    const bench = new Bench();
    [0x10001, 0x00001, 0x10001].forEach((key) => bench.write(GPIOA.LCKR, key));
    expect(bench.read(GPIOA.LCKR)).toBe(0x00001);
    bench.write(GPIOA.CRL, 0x33333333);
    expect([bench.read(GPIOA.LCKR), bench.read(GPIOA.CRL)]).toEqual([0x10001, 0x33333334]);
  });

  test('a pin that the package lacks is refused', () => {
    const { pins } = new Bench({ chip: 'f103c8' }).chip;
    expect(['pc13', 'PB.05'].map((name) => pins.parse(name))).toEqual([45, 21]);
    expect(() => pins.parse('PC0')).toThrow('The stm32f103c8 has no pin PC0');
    expect(() => pins.parse('PA16')).toThrow('is not a pin');
    expect(pins.view()).toHaveLength(37);
  });
});

describe('EXTI', () => {
  const { IMR, RTSR, FTSR, SWIER, PR } = registers(
    0x40010400,
    'IMR',
    'EMR',
    'RTSR',
    'FTSR',
    'SWIER',
    'PR',
  );
  const EXTI9_5_IRQ = 23;

  test('only the chosen edge on the chosen port sets the pending bit', () => {
    const bench = new Bench();
    bench.write(AFIO.EXTICR1, 2 << 4);
    bench.write(IMR, 2);
    bench.write(RTSR, 2);
    bench.drive('PA1', false);
    bench.drive('PA1', true);
    bench.drive('PC1', false);
    expect(bench.read(PR)).toBe(0);
    bench.drive('PC1', true);
    expect([bench.read(PR), bench.irq(7)]).toEqual([2, true]);
  });

  test('lines 5 to 9 share an interrupt, which stays until each is cleared', () => {
    const bench = new Bench();
    bench.write(IMR, 0x220);
    bench.write(FTSR, 0x20);
    bench.drive('PA5', false);
    bench.write(SWIER, 0x200);
    bench.write(PR, 0x20);
    expect(bench.chip.interrupts.causes(EXTI9_5_IRQ)).toEqual(['EXTI_PR.PR9']);
    bench.write(PR, 0x200);
    expect([bench.irq(EXTI9_5_IRQ), bench.read(SWIER)]).toEqual([false, 0]);
  });
});
