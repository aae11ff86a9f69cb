import { burst, catcher, staysSilent } from './twins';

const overrun = catcher('rx-overrun');

overrun('a long critical section, with its whole length', {
  code: `
    int main(void) {
      rt_device_open(UART2, RDWR | INT_RX);
      for (;;) {
        rt_base_t level = rt_hw_interrupt_disable(); // BUG
        rt_hw_us_delay(FIXED ? 20 : 2000);
        rt_hw_interrupt_enable(level);
      }
    }`,
  act: burst('usart2', 40, 10),
  message:
    /Thread "main" kept interrupts masked in main \(app.c:5\) for 2(\.0\d)? ms, and a frame takes 86\.\d µs/,
  expect: { device: 'uart2' },
});

overrun('interrupts masked by an inline instruction', {
  optimisation: 'O2',
  code: `
    int main(void) {
      rt_device_open(UART2, RDWR | INT_RX);
      for (;;) {
        __disable_irq(); // BUG
        rt_hw_us_delay(FIXED ? 20 : 500);
        __enable_irq();
        rt_thread_yield();
      }
    }`,
  act: burst('usart2', 40, 10),
  message: /kept interrupts masked/,
});

overrun('a slow handler of another interrupt', {
  code: `
    void TIM6_IRQHandler(void) {
      TIM6->SR = 0;
      rt_hw_us_delay(400); // BUG
    }
    int main(void) {
      rt_device_open(UART2, RDWR | INT_RX);
      START_TIM6(1);
      NVIC_SetPriority(TIM6_IRQn, FIXED ? 5 : 0);
      NVIC_EnableIRQ(TIM6_IRQn);
      return 0;
    }`,
  act: burst('usart2', 40, 10),
  message: /TIM6_IRQHandler ran at app.c:\d+ for 40\d µs/,
});

overrun('printing from rx_indicate', {
  code: `
    static rt_err_t on_rx(rt_device_t dev, rt_size_t size) {
      if (!FIXED) rt_kprintf("got %d bytes\\n", size); // BUG
      return RT_EOK;
    }
    int main(void) {
      rt_device_set_rx_indicate(UART2, on_rx);
      return rt_device_open(UART2, RDWR | INT_RX);
    }`,
  act: burst('usart2', 40),
  message: /USART2_IRQHandler ran/,
});

overrun('a port that is polled too seldom, counting each byte', {
  code: `
    int main(void) {
      char text[32];
      rt_device_open(UART2, FIXED ? RDWR | INT_RX : RDWR); // BUG
      for (;;) {
        rt_thread_mdelay(50);
        rt_device_read(UART2, 0, text, sizeof(text));
      }
    }`,
  act: burst('usart2', 10),
  message: /the port is polled/,
  expect: { count: 9 },
});

overrun('an interrupt that is not enabled in the NVIC', {
  code: `
    void UART4_IRQHandler(void) { (void)UART4->DR; }
    int main(void) {
      CLOCK_UART4();
      START_UART4(USART_CR1_RXNEIE); // BUG
      if (FIXED) NVIC_EnableIRQ(UART4_IRQn);
      return 0;
    }`,
  act: burst('uart4', 5),
  message: /not enabled in the NVIC/,
});

staysSilent('bytes sent to ports that are closed, or open only for writing', {
  code: `
    int main(void) {
      rt_device_open(UART2, RDWR | INT_RX);
      rt_device_close(UART2);
      return rt_device_open(rt_device_find("uart3"), RT_DEVICE_OFLAG_WRONLY);
    }`,
  act: (lab) => ['usart2', 'usart3'].forEach((port) => burst(port, 10)(lab)),
});

const overflow = catcher('fifo-overflow');

const reader = (mode: string) => `
    int main(void) {
      char text[64];
      rt_device_open(UART2, RDWR | ${mode});
      for (;;) {
        rt_device_read(UART2, 0, text, sizeof(text));
        if (!FIXED) rt_thread_mdelay(500); // BUG
      }
    }`;

// The FIFO holds 63 bytes.
overflow('a reader that sleeps', {
  code: reader('INT_RX'),
  act: burst('usart2', 200, 30),
  message: /uart2 lost 137 unread bytes.*thread "main", was asleep/,
  expect: { count: 137 },
});

overflow('a DMA ring that is lapped', {
  code: reader('DMA_RX'),
  act: burst('usart2', 200, 30),
  message: /lost 137 unread bytes: its DMA ring/,
});

overflow('a port that nobody reads, at its open', {
  code: `
    int main(void) {
      struct serial_configure config = RT_SERIAL_CONFIG_DEFAULT;
      config.bufsz = FIXED ? 65 : 64;
      rt_device_control(UART2, RT_DEVICE_CTRL_CONFIG, &config);
      return rt_device_open(UART2, RDWR | INT_RX); // BUG
    }`,
  optimisation: 'O2',
  act: burst('usart2', 64),
  message: /lost 1 unread byte:.*No thread had read it/,
});

overflow('a reader that a busier thread starves', {
  code: `
    static void reader(void *parameter) {
      char text[64];
      for (;;) rt_device_read(UART2, 0, text, sizeof(text)); // BUG
    }
    int main(void) {
      rt_device_open(UART2, RDWR | INT_RX);
      SPAWN(reader, 1024, FIXED ? 5 : 15);
      rt_thread_mdelay(10);
      rt_hw_us_delay(50000);
      return 0;
    }`,
  act: burst('usart2', 100, 20),
  message: /thread "reader", was kept from running by thread "main"/,
});

overflow("a driver's own ring buffer", {
  code: `
    static struct rt_ringbuffer ring;
    static rt_uint8_t pool[32];
    void UART4_IRQHandler(void) {
      rt_ringbuffer_putchar_force(&ring, UART4->DR); // BUG
    }
    int main(void) {
      rt_ringbuffer_init(&ring, pool, FIXED ? 32 : 16);
      SET_UP_UART4(USART_CR1_RXNEIE);
      return 0;
    }`,
  act: burst('uart4', 20),
  message: /4 bytes from UART4 did not fit in a ring buffer of 16 bytes/,
});

overflow('a serial device with no UART behind it', {
  code: `
    static int left;
    static rt_err_t ignore(struct rt_serial_device *serial, int cmd, void *arg) { return RT_EOK; }
    static int get(struct rt_serial_device *serial) { return left-- > 0 ? 'x' : -1; }
    static const struct rt_uart_ops ops = {.getc = get, .control = ignore};
    static struct rt_serial_device soft = {.ops = &ops, .config = RT_SERIAL_CONFIG_DEFAULT};
    int main(void) {
      rt_hw_serial_register(&soft, "soft", RT_DEVICE_FLAG_RDWR | INT_RX, RT_NULL);
      rt_device_open(&soft.parent, RDWR | INT_RX); // BUG
      left = FIXED ? 63 : 70;
      rt_hw_serial_isr(&soft, RT_SERIAL_EVENT_RX_IND);
      return 0;
    }`,
  message: /soft lost 7 unread bytes/,
});

const storm = catcher('irq-storm');

storm('an overrun flag that is never cleared', {
  code: `
    void UART4_IRQHandler(void) { // BUG
      if (!(UART4->SR & USART_SR_RXNE)) return;
      /* The second byte overruns between the two reads, which leaves ORE set and RXNE clear. */
      if (!FIXED) rt_hw_us_delay(100);
      (void)UART4->DR;
    }
    int main(void) { SET_UP_UART4(USART_CR1_RXNEIE); return 0; }`,
  act: burst('uart4', 2, 10),
  message: /UART4_IRQHandler was entered \d+ times in a row.*never clears UART4_SR.ORE\./,
  also: ['rx-overrun'],
  expect: { fix: 'Read SR and then DR, also when RXNE is clear.', count: 1 },
});

storm('a transmit interrupt left on with nothing to send', {
  code: `
    static const char *next = "a line of text that takes some milliseconds to send";
    void UART4_IRQHandler(void) { // BUG
      if (*next) UART4->DR = *next++;
      else if (FIXED) UART4->CR1 &= ~USART_CR1_TXEIE;
    }
    int main(void) { SET_UP_UART4(USART_CR1_TXEIE); return 0; }`,
  act: (lab) => lab.runFor(10),
  message: /UART4_SR.TXE/,
});

storm("a timer's update flag", {
  code: `
    void TIM6_IRQHandler(void) { if (FIXED) TIM6->SR = 0; } // BUG
    int main(void) { START_TIM6(1); NVIC_EnableIRQ(TIM6_IRQn); return 0; }`,
  act: (lab) => lab.runFor(10),
  message: /TIM6_SR.UIF/,
});

catcher('callback-never-called')('a port opened for polling', {
  code: `
    static rt_err_t on_rx(rt_device_t dev, rt_size_t size) { return RT_EOK; }
    int main(void) {
      rt_device_open(UART2, FIXED ? RDWR | INT_RX : RDWR); // BUG
      return rt_device_set_rx_indicate(UART2, on_rx);
    }`,
  act: burst('usart2', 4),
  message: /its rx_indicate, on_rx, is never called: the port was opened with RDWR,/,
  expect: { count: 4 },
});

catcher('callback-never-called')('an open that an initialiser makes as a tail call', {
  optimisation: 'O2',
  code: `
    static rt_err_t on_rx(rt_device_t dev, rt_size_t size) { return RT_EOK; }
    static int listen(void) {
      rt_device_set_rx_indicate(UART2, on_rx);
      return rt_device_open(UART2, FIXED ? RDWR | INT_RX : RDWR); // BUG
    }
    INIT_APP_EXPORT(listen);`,
  act: burst('usart2', 1),
  message: /never called/,
});

staysSilent('a driver that calls rx_indicate whatever the open flags', {
  code: `
    static struct rt_device own;
    static rt_err_t own_open(rt_device_t dev, rt_uint16_t oflag) { SET_UP_UART4(USART_CR1_RXNEIE); return RT_EOK; }
    static rt_err_t on_rx(rt_device_t dev, rt_size_t size) { return RT_EOK; }
    void UART4_IRQHandler(void) { (void)UART4->DR; own.rx_indicate(&own, 1); }
    int main(void) {
      own.open = own_open;
      rt_device_register(&own, "own", RT_DEVICE_FLAG_RDWR);
      own.rx_indicate = on_rx;
      return rt_device_open(&own, RDWR);
    }`,
  act: burst('uart4', 4),
});

staysSilent('a port that is opened at any moment of a stream that began while it was closed', {
  code: `
    int main(void) {
      char bytes[64];
      for (int delay = 0; delay < 600; delay++) {
        rt_device_open(UART2, RDWR | INT_RX);
        rt_device_read(UART2, 0, bytes, sizeof(bytes));
        rt_device_close(UART2);
        for (volatile int i = 0; i < 600 + delay; i++) {}
      }
      return 0;
    }`,
  act: burst('usart2', 1500, 150),
});
