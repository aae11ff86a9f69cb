import type { PeripheralKind, Placement } from './description';
import type { Peripheral } from './peripheral';
import { Afio } from './peripherals/afio';
import { Dma } from './peripherals/dma';
import { I2c } from './peripherals/i2c';
import { Spi } from './peripherals/spi';
import { Flash } from './peripherals/flash';
import { Gpio } from './peripherals/gpio';
import { Rcc } from './peripherals/rcc';
import { Usart } from './peripherals/usart';
import type { Wiring } from './wiring';

type Model = new (wiring: Wiring, placement: Placement) => Peripheral;

/** The model of each kind of peripheral. One that has none reads as 0, and its use is reported. */
export const MODELS: Partial<Record<PeripheralKind, Model>> = {
  afio: Afio,
  dma: Dma,
  flash: Flash,
  i2c: I2c,
  spi: Spi,
  gpio: Gpio,
  rcc: Rcc,
  usart: Usart,
};
