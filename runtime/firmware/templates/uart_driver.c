/* A driver for UART4 (TX on PC10, RX on PC11) under the serial framework, and a thread that echoes
 * through it.
 *
 * Put a breakpoint in UART4_IRQHandler, press F5, and type in the uart4 terminal. */
#include <board.h>
#include <rtdevice.h>
#include <rtthread.h>

#define APB1_CLOCK (SystemCoreClock / 2)

static struct rt_serial_device serial4;

/* Runs at the first open, and at each RT_DEVICE_CTRL_CONFIG. */
static rt_err_t uart4_configure(struct rt_serial_device *serial, struct serial_configure *cfg)
{
    if (cfg->baud_rate == 0 || cfg->data_bits != DATA_BITS_8 || cfg->parity != PARITY_NONE)
    {
        return -RT_EINVAL;
    }
    UART4->BRR = (APB1_CLOCK + cfg->baud_rate / 2) / cfg->baud_rate;
    UART4->CR2 = cfg->stop_bits == STOP_BITS_2 ? USART_CR2_STOP_1 : 0;
    UART4->CR1 |= USART_CR1_UE | USART_CR1_TE | USART_CR1_RE;
    return RT_EOK;
}

static rt_err_t uart4_control(struct rt_serial_device *serial, int cmd, void *arg)
{
    switch (cmd)
    {
    case RT_DEVICE_CTRL_SET_INT:
        UART4->CR1 |= USART_CR1_RXNEIE;
        NVIC_EnableIRQ(UART4_IRQn);
        return RT_EOK;
    case RT_DEVICE_CTRL_CLR_INT:
        NVIC_DisableIRQ(UART4_IRQn);
        UART4->CR1 &= ~USART_CR1_RXNEIE;
        return RT_EOK;
    default:
        return -RT_ENOSYS;
    }
}

static int uart4_putc(struct rt_serial_device *serial, char c)
{
    while (!(UART4->SR & USART_SR_TXE))
    {
    }
    UART4->DR = (rt_uint8_t)c;
    return 1;
}

static int uart4_getc(struct rt_serial_device *serial)
{
    if (!(UART4->SR & USART_SR_RXNE))
    {
        return -1;
    }
    return UART4->DR & 0xff;
}

void UART4_IRQHandler(void)
{
    rt_interrupt_enter();
    if (UART4->SR & USART_SR_RXNE)
    {
        rt_hw_serial_isr(&serial4, RT_SERIAL_EVENT_RX_IND);
    }
    /* An overrun raises this interrupt too, until DR is read after SR. */
    if ((UART4->SR & (USART_SR_ORE | USART_SR_RXNE)) == USART_SR_ORE)
    {
        (void)UART4->DR;
    }
    rt_interrupt_leave();
}

static const struct rt_uart_ops uart4_ops = {
    .configure = uart4_configure,
    .control = uart4_control,
    .putc = uart4_putc,
    .getc = uart4_getc,
};

static int uart4_register(void)
{
    struct serial_configure config = RT_SERIAL_CONFIG_DEFAULT;

    RCC->APB2ENR |= RCC_APB2ENR_IOPCEN;
    RCC->APB1ENR |= RCC_APB1ENR_UART4EN;
    /* PC10 is an alternate-function output, and PC11 a floating input. */
    GPIOC->CRH &= ~(GPIO_CRH_MODE10 | GPIO_CRH_CNF10 | GPIO_CRH_MODE11 | GPIO_CRH_CNF11);
    GPIOC->CRH |= GPIO_CRH_MODE10 | GPIO_CRH_CNF10_1 | GPIO_CRH_CNF11_0;

    serial4.ops = &uart4_ops;
    serial4.config = config;
    return rt_hw_serial_register(&serial4, "uart4", RT_DEVICE_FLAG_RDWR | RT_DEVICE_FLAG_INT_RX,
                                 RT_NULL);
}
INIT_BOARD_EXPORT(uart4_register);

/* The application */

static struct rt_semaphore rx_sem;

/* Runs in the interrupt handler, so it must not wait. */
static rt_err_t echo_rx_ind(rt_device_t dev, rt_size_t size)
{
    return rt_sem_release(&rx_sem);
}

int main(void)
{
    static const char greeting[] = "uart4 echoes what you type\r\n";
    rt_device_t dev = rt_device_find("uart4");
    char ch;

    rt_sem_init(&rx_sem, "rx4", 0, RT_IPC_FLAG_FIFO);
    rt_device_set_rx_indicate(dev, echo_rx_ind);
    if (rt_device_open(dev, RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_INT_RX) != RT_EOK)
    {
        rt_kprintf("cannot open uart4\n");
        return -RT_ERROR;
    }
    rt_device_write(dev, 0, greeting, sizeof(greeting) - 1);
    for (;;)
    {
        rt_sem_take(&rx_sem, RT_WAITING_FOREVER);
        while (rt_device_read(dev, 0, &ch, 1) == 1)
        {
            rt_device_write(dev, 0, &ch, 1);
        }
    }
}
