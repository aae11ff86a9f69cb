import { catcher, staysSilent } from './twins';

const reused = catcher('dma-buffer-reused');

const sender = (body: string) => `
    static struct rt_semaphore sent;
    static rt_err_t on_sent(rt_device_t dev, void *buffer) { return rt_sem_release(&sent); }
    #define AWAIT_IF_FIXED() if (FIXED) rt_sem_take(&sent, RT_WAITING_FOREVER)
    __attribute__((noinline)) static void send(rt_device_t uart) {
      ${body}
    }
    int main(void) {
      rt_sem_init(&sent, "sent", 0, RT_IPC_FLAG_FIFO);
      rt_device_set_tx_complete(UART2, on_sent);
      rt_device_open(UART2, RDWR | DMA_TX);
      send(UART2);
      return rt_thread_mdelay(50);
    }`;

reused('a buffer filled again too soon', {
  code: sender(`
      static char line[32];
      rt_device_write(uart, 0, line, sizeof(line));
      AWAIT_IF_FIXED();
      rt_snprintf(line, sizeof(line), "the next line"); // BUG`),
  message:
    /of line is overwritten while DMA1 channel 7 still has to send 3\d of the 32 bytes given to it at app.c:8/,
});

reused('a buffer that is still queued behind another', {
  code: sender(`
      static char first[32], second[32];
      rt_device_write(uart, 0, first, sizeof(first));
      rt_device_write(uart, 0, second, sizeof(second));
      AWAIT_IF_FIXED();
      AWAIT_IF_FIXED();
      second[0] = 1; // BUG`),
  message: /still has to send 32 of the 32 bytes/,
});

reused('a buffer freed too soon', {
  code: sender(`
      char *line = rt_calloc(1, 32);
      rt_device_write(uart, 0, line, 32);
      AWAIT_IF_FIXED();
      rt_free(line); // BUG`),
  message: /is freed while/,
  also: ['heap-misuse'],
});

reused('a local buffer whose function returns', {
  optimisation: 'O2',
  code: sender(`
      char line[] = "a line that lives on the stack";
      rt_device_write(uart, 0, line, sizeof(line)); // BUG
      AWAIT_IF_FIXED();`),
  message: /send has returned/,
});

reused('a channel that the program drives itself', {
  code: `
    static char line[16];
    int main(void) {
      RCC->AHBENR |= RCC_AHBENR_DMA2EN;
      SET_UP_UART4(0);
      DMA2_Channel5->CPAR = (uint32_t)&UART4->DR;
      DMA2_Channel5->CMAR = (uint32_t)line;
      DMA2_Channel5->CNDTR = sizeof(line);
      DMA2_Channel5->CCR = DMA_CCR_DIR | DMA_CCR_MINC | DMA_CCR_EN;
      memset(line, 'a', sizeof(line));
      UART4->CR3 = USART_CR3_DMAT;
      while (DMA2_Channel5->CNDTR > 8) {}
      line[FIXED ? 0 : 15] = 'b'; // BUG
      return 0;
    }`,
  message: /Byte 15 of line is overwritten while DMA2 channel 5 still has to send 8 of the 16/,
});

staysSilent('a console that is open with DMA_TX, and constant text', {
  code: `
    int main(void) {
      rt_device_t console = rt_console_get_device();
      rt_device_open(console, RDWR | DMA_TX);
      for (int i = 0; i < 3; i++) {
        rt_device_write(console, 0, "constant text\\n", 14);
        rt_kprintf("a line of more than one chunk, which has the number %d\\n", i);
      }
      return 0;
    }`,
});
