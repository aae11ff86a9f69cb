import type { PeripheralKind, Placement } from './description';
import type { Peripheral } from './peripheral';
import { Adc } from './peripherals/adc';
import { Afio } from './peripherals/afio';
import { Bkp } from './peripherals/bkp';
import { Can } from './peripherals/can';
import { Crc } from './peripherals/crc';
import { Dbgmcu } from './peripherals/dbgmcu';
import { Dma } from './peripherals/dma';
import { Exti } from './peripherals/exti';
import { Flash } from './peripherals/flash';
import { Fsmc } from './peripherals/fsmc';
import { Gpio } from './peripherals/gpio';
import { I2c } from './peripherals/i2c';
import { Iwdg } from './peripherals/iwdg';
import { Pwr } from './peripherals/pwr';
import { Rcc } from './peripherals/rcc';
import { Rtc } from './peripherals/rtc';
import { Sdio } from './peripherals/sdio';
import { Spi } from './peripherals/spi';
import { Timer } from './peripherals/timer';
import { ChannelTimer } from './peripherals/timer-channels';
import { Usart } from './peripherals/usart';
import { Wwdg } from './peripherals/wwdg';
import type { Wiring } from './wiring';

type Model = new (wiring: Wiring, placement: Placement) => Peripheral;

/** The model of each kind of peripheral. One that has none reads as 0, and its use is reported. */
export const MODELS: Record<PeripheralKind, Model | undefined> = {
  adc: Adc,
  afio: Afio,
  bkp: Bkp,
  can: Can,
  crc: Crc,
  dbgmcu: Dbgmcu,
  dma: Dma,
  exti: Exti,
  flash: Flash,
  fsmc: Fsmc,
  gpio: Gpio,
  i2c: I2c,
  iwdg: Iwdg,
  pwr: Pwr,
  rcc: Rcc,
  rtc: Rtc,
  sdio: Sdio,
  spi: Spi,
  usart: Usart,
  wwdg: Wwdg,
  'advanced timer': ChannelTimer,
  'general timer': ChannelTimer,
  'basic timer': Timer,
  unmodelled: undefined,
};
