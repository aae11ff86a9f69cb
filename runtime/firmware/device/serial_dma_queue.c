#include "serial_dma_queue.h"
#include "../kernel/internal.h"

#define LONGEST_FRAME_BITS 12

/* Needs interrupts off. Tells whether the DMA queue is down to `count` buffers. */
static rt_bool_t await_dma_queue(struct rt_serial_tx_dma *tx_dma, rt_uint8_t count,
                                 rt_int32_t timeout, rt_base_t level)
{
    while (tx_dma->count > count)
    {
        if (!rt_can_wait(level) ||
            rt_wait(&tx_dma->suspend_thread, RT_IPC_FLAG_FIFO, &timeout, level) != RT_EOK)
        {
            return RT_FALSE;
        }
    }
    return RT_TRUE;
}

int rt_serial_dma_enqueue(struct rt_serial_device *serial, const rt_uint8_t *data, rt_size_t size)
{
    struct rt_serial_tx_dma *tx_dma = serial->serial_tx;
    int ahead = -RT_EFULL;
    rt_base_t level = rt_hw_interrupt_disable();

    if (await_dma_queue(tx_dma, RT_SERIAL_TX_DATAQUEUE_SIZE - 1, RT_WAITING_FOREVER, level))
    {
        ahead = tx_dma->count++;
        rt_size_t last = (tx_dma->first + ahead) % RT_SERIAL_TX_DATAQUEUE_SIZE;
        tx_dma->queue[last].data = data;
        tx_dma->queue[last].size = size;
    }
    rt_hw_interrupt_enable(level);
    return ahead;
}

void *rt_serial_dma_advance(struct rt_serial_device *serial)
{
    struct rt_serial_tx_dma *tx_dma = serial->serial_tx;
    rt_base_t level = rt_hw_interrupt_disable();
    const rt_uint8_t *sent = tx_dma->queue[tx_dma->first].data;

    tx_dma->first = (tx_dma->first + 1) % RT_SERIAL_TX_DATAQUEUE_SIZE;
    rt_bool_t more = --tx_dma->count > 0;
    rt_wake_all(&tx_dma->suspend_thread, RT_EOK);
    rt_hw_interrupt_enable(level);

    if (more)
    {
        struct rt_serial_tx_request *next = &tx_dma->queue[tx_dma->first];
        serial->ops->dma_transmit(serial, (rt_uint8_t *)next->data, next->size, RT_SERIAL_DMA_TX);
    }
    rt_schedule();
    return (void *)sent;
}

void rt_serial_dma_drain(struct rt_serial_device *serial)
{
    struct rt_serial_tx_dma *tx_dma = serial->serial_tx;
    rt_size_t bytes_per_second = serial->config.baud_rate / LONGEST_FRAME_BITS + 1;
    rt_size_t bytes = 0;
    rt_base_t level = rt_hw_interrupt_disable();

    for (int index = 0; index < tx_dma->count; index++)
    {
        bytes += tx_dma->queue[(tx_dma->first + index) % RT_SERIAL_TX_DATAQUEUE_SIZE].size;
    }
    /* One tick more for the rounding, and one because the current tick is partly over. */
    await_dma_queue(tx_dma, 0, bytes * RT_TICK_PER_SECOND / bytes_per_second + 2, level);
    rt_hw_interrupt_enable(level);
}
