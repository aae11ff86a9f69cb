/* The STM32F10x's serial ports. The handlers are weak, so an application can take one over. */
#include <board.h>
#include <rtdevice.h>
#include "dma_channel.h"
#include "usart.h"

/* A port's own handler and its DMA handlers share a priority, so none interrupts another. */
#define UART_IRQ_PRIORITY 1
#define SMALLEST_DIVIDER 16
#define MOST_PORTS 5

#define PLAIN_MODES (RT_DEVICE_FLAG_RDWR | RT_DEVICE_FLAG_INT_RX | RT_DEVICE_FLAG_INT_TX)
#define DMA_MODES (RT_DEVICE_FLAG_DMA_RX | RT_DEVICE_FLAG_DMA_TX)

/* RXNE counts only while its interrupt is on: otherwise the byte is for DMA or for polling. */
#define BYTE_RECEIVED(usart) (((usart)->SR & USART_SR_RXNE) && ((usart)->CR1 & USART_CR1_RXNEIE))

struct stm32_uart
{
    USART_TypeDef *usart;
    IRQn_Type irq;
    rt_uint8_t tx_pin;
    rt_uint8_t rx_pin;
    struct stm32_dma tx_dma;
    struct stm32_dma rx_dma;
};

/* By device_id. The device's user_data says the same at first, but applications overwrite it. */
static const struct stm32_uart *uarts[MOST_PORTS];
#define UART_OF(serial) uarts[(serial)->parent.device_id]

static rt_err_t stm32_configure(struct rt_serial_device *serial, struct serial_configure *cfg)
{
    const struct stm32_uart *uart = UART_OF(serial);
    rt_uint32_t clock = stm32_bus_clock(uart->usart);
    rt_uint32_t divider = cfg->baud_rate > 0 ? (clock + cfg->baud_rate / 2) / cfg->baud_rate : 0;
    /* The chip counts the parity bit as part of the word, which has 8 or 9 bits. */
    int word_bits = cfg->data_bits + (cfg->parity != PARITY_NONE && cfg->data_bits != DATA_BITS_9);

    if (divider < SMALLEST_DIVIDER || divider > RT_UINT16_MAX || word_bits < 8 || word_bits > 9 ||
        cfg->stop_bits > STOP_BITS_2 || cfg->flowcontrol != RT_SERIAL_FLOWCONTROL_NONE)
    {
        return -RT_EINVAL;
    }

    rt_uint32_t format = word_bits == 9 ? USART_CR1_M : 0;
    if (cfg->parity != PARITY_NONE)
    {
        format |= cfg->parity == PARITY_ODD ? USART_CR1_PCE | USART_CR1_PS : USART_CR1_PCE;
    }
    /* A frame that is still on its way would be spoilt. */
    while ((uart->usart->CR1 & USART_CR1_UE) && !(uart->usart->SR & USART_SR_TC))
    {
    }
    uart->usart->BRR = divider;
    uart->usart->CR2 = cfg->stop_bits == STOP_BITS_2 ? USART_CR2_STOP_1 : 0;
    stm32_modify(&uart->usart->CR1, USART_CR1_M | USART_CR1_PCE | USART_CR1_PS,
                 format | USART_CR1_UE | USART_CR1_TE | USART_CR1_RE);
    return RT_EOK;
}

/* DMA goes round the FIFO for ever. Its bytes are reported at the half, at the end, and when the
 * line falls idle. */
static void start_dma_rx(struct rt_serial_device *serial)
{
    const struct stm32_uart *uart = UART_OF(serial);
    struct rt_serial_rx_fifo *rx_fifo = serial->serial_rx;

    stm32_dma_attach(&uart->rx_dma, &uart->usart->DR, UART_IRQ_PRIORITY);
    stm32_dma_start(&uart->rx_dma, rx_fifo->buffer, serial->config.bufsz,
                    DMA_CCR_CIRC | DMA_CCR_HTIE);
    stm32_modify(&uart->usart->CR3, 0, USART_CR3_DMAR);
    stm32_modify(&uart->usart->CR1, 0, USART_CR1_IDLEIE);
}

static void stop_mode(const struct stm32_uart *uart, rt_ubase_t mode)
{
    switch (mode)
    {
    case RT_DEVICE_FLAG_DMA_RX:
        stm32_modify(&uart->usart->CR1, USART_CR1_IDLEIE, 0);
        stm32_modify(&uart->usart->CR3, USART_CR3_DMAR, 0);
        stm32_dma_stop(&uart->rx_dma);
        break;
    case RT_DEVICE_FLAG_DMA_TX:
        stm32_modify(&uart->usart->CR3, USART_CR3_DMAT, 0);
        stm32_dma_stop(&uart->tx_dma);
        break;
    case RT_DEVICE_FLAG_INT_TX:
        stm32_modify(&uart->usart->CR1, USART_CR1_TCIE, 0);
        break;
    default:
        stm32_modify(&uart->usart->CR1, USART_CR1_RXNEIE, 0);
        break;
    }
}

static rt_err_t stm32_control(struct rt_serial_device *serial, int cmd, void *arg)
{
    const struct stm32_uart *uart = UART_OF(serial);
    rt_ubase_t mode = (rt_ubase_t)arg;

    switch (cmd)
    {
    case RT_DEVICE_CTRL_SET_INT:
        NVIC_EnableIRQ(uart->irq);
        /* The transmit interrupt is turned on only when a writer has to wait: see stm32_putc. */
        if (mode != RT_DEVICE_FLAG_INT_TX)
        {
            stm32_modify(&uart->usart->CR1, 0, USART_CR1_RXNEIE);
        }
        return RT_EOK;

    case RT_DEVICE_CTRL_CLR_INT:
        stop_mode(uart, mode);
        return RT_EOK;

    case RT_DEVICE_CTRL_CONFIG:
        if (mode == RT_DEVICE_FLAG_DMA_RX)
        {
            start_dma_rx(serial);
        }
        else
        {
            stm32_dma_attach(&uart->tx_dma, &uart->usart->DR, UART_IRQ_PRIORITY);
            stm32_modify(&uart->usart->CR3, 0, USART_CR3_DMAT);
        }
        return RT_EOK;

    default:
        return -RT_ENOSYS;
    }
}

static int stm32_putc(struct rt_serial_device *serial, char c)
{
    USART_TypeDef *usart = UART_OF(serial)->usart;
    rt_bool_t by_interrupt = serial->parent.open_flag & RT_DEVICE_FLAG_INT_TX;

    /* The test and the write go together, or another writer could come between them. */
    rt_base_t level = rt_hw_interrupt_disable();
    while (!(usart->SR & USART_SR_TXE))
    {
        if (by_interrupt)
        {
            usart->CR1 |= USART_CR1_TCIE;
            rt_hw_interrupt_enable(level);
            return -1;
        }
        rt_hw_interrupt_enable(level);
        level = rt_hw_interrupt_disable();
    }
    usart->DR = (rt_uint8_t)c;
    rt_hw_interrupt_enable(level);

    /* A polled write is over when its last bit has left. */
    while (!by_interrupt && !(usart->SR & USART_SR_TC))
    {
    }
    return 1;
}

static int stm32_getc(struct rt_serial_device *serial)
{
    const struct stm32_uart *uart = UART_OF(serial);

    if (!(uart->usart->SR & USART_SR_RXNE))
    {
        return -1;
    }
    /* Reading DR after SR also clears the error flags. The mask takes off the parity bit. */
    return uart->usart->DR & (serial->config.data_bits == DATA_BITS_7 ? 0x7f : 0xff);
}

static rt_size_t stm32_dma_transmit(struct rt_serial_device *serial, rt_uint8_t *buf,
                                    rt_size_t size, int direction)
{
    const struct stm32_uart *uart = UART_OF(serial);

    if (direction != RT_SERIAL_DMA_TX)
    {
        return 0;
    }
    /* DMA writes DR without reading SR, which leaves TC set. Writing 0 clears it. */
    uart->usart->SR = ~USART_SR_TC & RT_UINT16_MAX;
    stm32_dma_start(&uart->tx_dma, buf, size, DMA_CCR_DIR);
    return size;
}

static const struct rt_uart_ops stm32_uart_ops = {
    stm32_configure, stm32_control, stm32_putc, stm32_getc, stm32_dma_transmit,
};

static void report_dma_bytes(struct rt_serial_device *serial)
{
    const struct stm32_uart *uart = UART_OF(serial);
    struct rt_serial_rx_fifo *rx_fifo = serial->serial_rx;
    rt_size_t size = serial->config.bufsz;
    rt_size_t dma_index = size - uart->rx_dma.channel->CNDTR;
    rt_size_t length = (dma_index + size - rx_fifo->put_index) % size;

    if (length > 0)
    {
        rt_hw_serial_isr(serial, RT_SERIAL_EVENT_RX_DMADONE | length << 8);
    }
}

/* All that a port's handler does, but for a received byte. */
rt_inline void handle_other_events(struct rt_serial_device *serial)
{
    USART_TypeDef *usart = UART_OF(serial)->usart;
    rt_uint32_t status = usart->SR;
    rt_bool_t idle = (status & USART_SR_IDLE) && (usart->CR1 & USART_CR1_IDLEIE);

    /* Only reading DR after SR clears these. If a byte waits, whoever takes it will do that. */
    if ((idle || (status & USART_SR_ORE)) && !(status & USART_SR_RXNE))
    {
        (void)usart->DR;
    }
    if (idle)
    {
        report_dma_bytes(serial);
    }
    if ((status & USART_SR_TC) && (usart->CR1 & USART_CR1_TCIE))
    {
        usart->CR1 &= ~USART_CR1_TCIE;
        rt_hw_serial_isr(serial, RT_SERIAL_EVENT_TX_DONE);
    }
}

/* Inline, so that it may go unused: UART5 has no DMA. */
rt_inline void handle_dma_rx(struct rt_serial_device *serial)
{
    const struct stm32_uart *uart = UART_OF(serial);

    rt_interrupt_enter();
    stm32_dma_clear_flags(&uart->rx_dma);
    report_dma_bytes(serial);
    rt_interrupt_leave();
}

rt_inline void handle_dma_tx(struct rt_serial_device *serial)
{
    const struct stm32_uart *uart = UART_OF(serial);

    rt_interrupt_enter();
    stm32_dma_stop(&uart->tx_dma);
    rt_hw_serial_isr(serial, RT_SERIAL_EVENT_TX_DMADONE);
    rt_interrupt_leave();
}

#ifdef RT_USING_UART1
static const struct stm32_uart uart1 = {
    .usart = USART1,
    .irq = USART1_IRQn,
    .tx_pin = GET_PIN(A, 9),
    .rx_pin = GET_PIN(A, 10),
    .tx_dma = {DMA1, DMA1_Channel4, 4, DMA1_Channel4_IRQn},
    .rx_dma = {DMA1, DMA1_Channel5, 5, DMA1_Channel5_IRQn},
};
static struct rt_serial_device serial1;

RT_WEAK void USART1_IRQHandler(void)
{
    rt_interrupt_enter();
    if (BYTE_RECEIVED(USART1))
    {
        rt_hw_serial_isr(&serial1, RT_SERIAL_EVENT_RX_IND);
    }
    handle_other_events(&serial1);
    rt_interrupt_leave();
}

RT_WEAK void DMA1_Channel4_IRQHandler(void)
{
    handle_dma_tx(&serial1);
}

RT_WEAK void DMA1_Channel5_IRQHandler(void)
{
    handle_dma_rx(&serial1);
}
#endif

#ifdef RT_USING_UART2
static const struct stm32_uart uart2 = {
    .usart = USART2,
    .irq = USART2_IRQn,
    .tx_pin = GET_PIN(A, 2),
    .rx_pin = GET_PIN(A, 3),
    .tx_dma = {DMA1, DMA1_Channel7, 7, DMA1_Channel7_IRQn},
    .rx_dma = {DMA1, DMA1_Channel6, 6, DMA1_Channel6_IRQn},
};
static struct rt_serial_device serial2;

RT_WEAK void USART2_IRQHandler(void)
{
    rt_interrupt_enter();
    if (BYTE_RECEIVED(USART2))
    {
        rt_hw_serial_isr(&serial2, RT_SERIAL_EVENT_RX_IND);
    }
    handle_other_events(&serial2);
    rt_interrupt_leave();
}

RT_WEAK void DMA1_Channel7_IRQHandler(void)
{
    handle_dma_tx(&serial2);
}

RT_WEAK void DMA1_Channel6_IRQHandler(void)
{
    handle_dma_rx(&serial2);
}
#endif

#ifdef RT_USING_UART3
static const struct stm32_uart uart3 = {
    .usart = USART3,
    .irq = USART3_IRQn,
    .tx_pin = GET_PIN(B, 10),
    .rx_pin = GET_PIN(B, 11),
    .tx_dma = {DMA1, DMA1_Channel2, 2, DMA1_Channel2_IRQn},
    .rx_dma = {DMA1, DMA1_Channel3, 3, DMA1_Channel3_IRQn},
};
static struct rt_serial_device serial3;

RT_WEAK void USART3_IRQHandler(void)
{
    rt_interrupt_enter();
    if (BYTE_RECEIVED(USART3))
    {
        rt_hw_serial_isr(&serial3, RT_SERIAL_EVENT_RX_IND);
    }
    handle_other_events(&serial3);
    rt_interrupt_leave();
}

RT_WEAK void DMA1_Channel2_IRQHandler(void)
{
    handle_dma_tx(&serial3);
}

RT_WEAK void DMA1_Channel3_IRQHandler(void)
{
    handle_dma_rx(&serial3);
}
#endif

#ifdef RT_USING_UART4
static const struct stm32_uart uart4 = {
    .usart = UART4,
    .irq = UART4_IRQn,
    .tx_pin = GET_PIN(C, 10),
    .rx_pin = GET_PIN(C, 11),
    .tx_dma = {DMA2, DMA2_Channel5, 5, DMA2_Channel4_5_IRQn},
    .rx_dma = {DMA2, DMA2_Channel3, 3, DMA2_Channel3_IRQn},
};
static struct rt_serial_device serial4;

RT_WEAK void UART4_IRQHandler(void)
{
    rt_interrupt_enter();
    if (BYTE_RECEIVED(UART4))
    {
        rt_hw_serial_isr(&serial4, RT_SERIAL_EVENT_RX_IND);
    }
    handle_other_events(&serial4);
    rt_interrupt_leave();
}

RT_WEAK void DMA2_Channel4_5_IRQHandler(void)
{
    handle_dma_tx(&serial4);
}

RT_WEAK void DMA2_Channel3_IRQHandler(void)
{
    handle_dma_rx(&serial4);
}
#endif

#ifdef RT_USING_UART5
static const struct stm32_uart uart5 = {
    .usart = UART5,
    .irq = UART5_IRQn,
    .tx_pin = GET_PIN(C, 12),
    .rx_pin = GET_PIN(D, 2),
};
static struct rt_serial_device serial5;

RT_WEAK void UART5_IRQHandler(void)
{
    rt_interrupt_enter();
    if (BYTE_RECEIVED(UART5))
    {
        rt_hw_serial_isr(&serial5, RT_SERIAL_EVENT_RX_IND);
    }
    handle_other_events(&serial5);
    rt_interrupt_leave();
}
#endif

rt_inline void set_up_port(struct rt_serial_device *serial, const struct stm32_uart *uart)
{
    static rt_uint8_t port_count;
    struct serial_configure config = RT_SERIAL_CONFIG_DEFAULT;

    serial->parent.device_id = port_count++;
    UART_OF(serial) = uart;
    serial->ops = &stm32_uart_ops;
    serial->config = config;
    stm32_clock_enable(uart->usart);
    stm32_pin_setup(uart->tx_pin, STM32_PIN_ALTERNATE, RT_TRUE);
    stm32_pin_setup(uart->rx_pin, STM32_PIN_PULLED, RT_TRUE);
    NVIC_SetPriority(uart->irq, UART_IRQ_PRIORITY);
    NVIC_EnableIRQ(uart->irq);
}

#if !defined(RT_USING_UART1) && !defined(RT_USING_UART2) && !defined(RT_USING_UART3) &&            \
    !defined(RT_USING_UART4) && !defined(RT_USING_UART5)
#warning "rtconfig.h selects no serial port. For a console, define RT_USING_UART1 there."
#endif

void rt_hw_usart_init(void)
{
#ifdef RT_USING_UART1
    set_up_port(&serial1, &uart1);
    rt_hw_serial_register(&serial1, "uart1", PLAIN_MODES | DMA_MODES, (void *)&uart1);
#endif
#ifdef RT_USING_UART2
    set_up_port(&serial2, &uart2);
    rt_hw_serial_register(&serial2, "uart2", PLAIN_MODES | DMA_MODES, (void *)&uart2);
#endif
#ifdef RT_USING_UART3
    set_up_port(&serial3, &uart3);
    rt_hw_serial_register(&serial3, "uart3", PLAIN_MODES | DMA_MODES, (void *)&uart3);
#endif
#ifdef RT_USING_UART4
    set_up_port(&serial4, &uart4);
    rt_hw_serial_register(&serial4, "uart4", PLAIN_MODES | DMA_MODES, (void *)&uart4);
#endif
#ifdef RT_USING_UART5
    set_up_port(&serial5, &uart5);
    rt_hw_serial_register(&serial5, "uart5", PLAIN_MODES, (void *)&uart5);
#endif
}
