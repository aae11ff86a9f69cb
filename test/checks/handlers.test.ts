import { burst, catcher, staysSilent } from './twins';

const blocking = catcher('blocking-in-isr');

const callback = (body: string) => `
    static struct rt_semaphore sem;
    static struct rt_mutex mutex;
    static rt_err_t on_rx(rt_device_t dev, rt_size_t size) {
      ${body}
    }
    int main(void) {
      rt_sem_init(&sem, "sem", 5, RT_IPC_FLAG_FIFO);
      rt_mutex_init(&mutex, "mutex", RT_IPC_FLAG_PRIO);
      rt_device_set_rx_indicate(UART2, on_rx);
      return rt_device_open(UART2, RDWR | INT_RX);
    }`;

blocking('a wait in rx_indicate that happens not to block', {
  code: callback('return rt_sem_take(&sem, FIXED ? RT_WAITING_NO : 10); // BUG'),
  act: burst('usart2', 3),
  message:
    /USART2_IRQHandler calls rt_sem_take \(through rt_hw_serial_isr > on_rx\), which may wait/,
  expect: { count: 3, context: 'USART2_IRQHandler' },
});

blocking('a delay that the callback makes as a tail call', {
  optimisation: 'O2',
  code: callback('if (FIXED) return RT_EOK;\n return rt_thread_mdelay(10); // BUG'),
  act: burst('usart2', 1),
  message: /calls rt_thread_mdelay/,
  also: ['assertion'],
  expect: { count: 1 },
});

blocking('a mutex in a handler, even with no timeout', {
  code: callback('return FIXED ? rt_sem_trytake(&sem) : rt_mutex_take(&mutex, 0); // BUG'),
  act: burst('usart2', 1),
  message: /only a thread can own a mutex/,
  also: ['assertion'],
});

blocking("an allocation in a hard timer's function", {
  code: `
    static void tick(void *parameter) {
      rt_free(rt_calloc(4, 4)); // BUG
    }
    int main(void) {
      int flag = FIXED ? RT_TIMER_FLAG_SOFT_TIMER : RT_TIMER_FLAG_HARD_TIMER;
      return rt_timer_start(rt_timer_create("t", tick, RT_NULL, 2, flag));
    }`,
  message: /SysTick_Handler calls rt_calloc/,
  also: ['assertion'],
  expect: { count: 1 },
});

blocking('a delay with the scheduler locked', {
  code: `
    int main(void) {
      rt_enter_critical();
      rt_free(rt_malloc(8));
      if (FIXED) rt_exit_critical();
      rt_thread_mdelay(10); // BUG
      return 0;
    }`,
  message: /Thread "main" calls rt_thread_mdelay with the scheduler locked/,
  also: ['assertion'],
});

blocking('a wait with interrupts off', {
  code: `
    int main(void) {
      rt_uint32_t got;
      rt_event_t event = rt_event_create("e", RT_IPC_FLAG_FIFO);
      rt_base_t level = rt_hw_interrupt_disable();
      rt_event_recv(event, 1, RT_EVENT_FLAG_OR, FIXED ? 0 : RT_WAITING_FOREVER, &got); // BUG
      rt_hw_interrupt_enable(level);
      return 0;
    }`,
  message: /calls rt_event_recv with interrupts off/,
  also: ['assertion'],
});

blocking('a delay before the scheduler starts', {
  code: `
    static int probe(void) {
      if (FIXED) rt_hw_us_delay(1000);
      else rt_thread_mdelay(1); // BUG
      return 0;
    }
    INIT_BOARD_EXPORT(probe);`,
  message: /before the scheduler has started/,
  also: ['assertion'],
});

const missing = catcher('missing-interrupt-enter');

missing('a handler that releases a semaphore', {
  optimisation: 'O2',
  code: `
    static rt_sem_t sem;
    void TIM6_IRQHandler(void) {
      TIM6->SR = 0;
      if (FIXED) { rt_interrupt_enter(); rt_sem_release(sem); rt_interrupt_leave(); return; }
      rt_sem_release(sem); // BUG
    }
    int main(void) {
      sem = rt_sem_create("sem", 0, RT_IPC_FLAG_FIFO);
      START_TIM6(25);
      NVIC_EnableIRQ(TIM6_IRQn);
      for (;;) rt_sem_take(sem, RT_WAITING_FOREVER);
    }`,
  message: /TIM6_IRQHandler calls rt_sem_release outside/,
  expect: { count: 4 },
});

missing('a handler that interrupts one which did enter', {
  code: `
    static struct rt_event event;
    void EXTI0_IRQHandler(void) {
      if (FIXED) rt_interrupt_enter();
      rt_event_send(&event, 1); // BUG
      if (FIXED) rt_interrupt_leave();
    }
    void EXTI1_IRQHandler(void) {
      rt_interrupt_enter();
      NVIC_SetPendingIRQ(EXTI0_IRQn);
      rt_interrupt_leave();
    }
    int main(void) {
      rt_event_init(&event, "event", RT_IPC_FLAG_FIFO);
      NVIC_SetPriority(EXTI1_IRQn, 3);
      NVIC_EnableIRQ(EXTI0_IRQn);
      NVIC_EnableIRQ(EXTI1_IRQn);
      NVIC_SetPendingIRQ(EXTI1_IRQn);
      return 0;
    }`,
  message: /EXTI0_IRQHandler calls rt_event_send/,
});

missing("a driver's handler at its own line, not the callback's", {
  code: `
    static struct rt_semaphore sem;
    static rt_err_t on_rx(rt_device_t dev, rt_size_t size) { return rt_sem_release(&sem); }
    static struct rt_serial_device *serial;
    void USART2_IRQHandler(void) {
      if (FIXED) rt_interrupt_enter();
      rt_hw_serial_isr(serial, RT_SERIAL_EVENT_RX_IND); // BUG
      if (FIXED) rt_interrupt_leave();
    }
    int main(void) {
      serial = (struct rt_serial_device *)UART2;
      rt_sem_init(&sem, "sem", 0, RT_IPC_FLAG_FIFO);
      rt_device_set_rx_indicate(UART2, on_rx);
      return rt_device_open(UART2, RDWR | INT_RX);
    }`,
  act: burst('usart2', 1),
  message: /USART2_IRQHandler calls rt_sem_release/,
});

missing('an early return that skips rt_interrupt_leave', {
  code: `
    void EXTI0_IRQHandler(void) { // BUG
      rt_interrupt_enter();
      if (!FIXED) return;
      rt_interrupt_leave();
    }
    int main(void) { NVIC_EnableIRQ(EXTI0_IRQn); NVIC_SetPendingIRQ(EXTI0_IRQn); return 0; }`,
  message: /returned with rt_interrupt_nest at 1, where it had found 0/,
});

staysSilent('a handler that only sets a flag, and one that sends without waiting', {
  code: `
    static volatile int ticks;
    static rt_mq_t queue;
    void TIM6_IRQHandler(void) { TIM6->SR = 0; ticks++; NVIC_SetPendingIRQ(EXTI0_IRQn); }
    void EXTI0_IRQHandler(void) {
      rt_interrupt_enter();
      rt_mq_send(queue, "tick", 4);
      rt_kprintf(".");
      rt_interrupt_leave();
    }
    int main(void) {
      queue = rt_mq_create("queue", 4, 2, RT_IPC_FLAG_FIFO);
      START_TIM6(5);
      NVIC_EnableIRQ(TIM6_IRQn);
      NVIC_EnableIRQ(EXTI0_IRQn);
      return 0;
    }`,
});
