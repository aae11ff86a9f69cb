#include "serial_dma_queue.h"
#include "../kernel/internal.h"

#define LONGEST_FRAME_BITS 12

/* Needs interrupts off. RT_NULL if another thread has closed the port. */
static struct rt_serial_tx_dma *queue_of(struct rt_serial_device *serial)
{
    return serial->parent.open_flag & RT_DEVICE_FLAG_DMA_TX ? serial->serial_tx : RT_NULL;
}

/* Needs interrupts off. Waits for the queue to be down to `count` buffers, if waiting is allowed.
 */
static void await_dma_queue(struct rt_serial_device *serial, rt_uint8_t count, rt_int32_t timeout,
                            rt_base_t level)
{
    rt_err_t result = RT_EOK;

    while (result == RT_EOK && queue_of(serial) != RT_NULL && queue_of(serial)->count > count &&
           rt_can_wait(level))
    {
        result = rt_wait(&queue_of(serial)->suspend_thread, RT_IPC_FLAG_FIFO, &timeout, level);
    }
}

int rt_serial_dma_enqueue(struct rt_serial_device *serial, const rt_uint8_t *data, rt_size_t size)
{
    int ahead = -RT_EFULL;
    rt_base_t level = rt_hw_interrupt_disable();

    await_dma_queue(serial, RT_SERIAL_TX_DATAQUEUE_SIZE - 1, RT_WAITING_FOREVER, level);
    struct rt_serial_tx_dma *tx_dma = queue_of(serial);
    if (tx_dma == RT_NULL || serial->parent.ref_count == 0)
    {
        ahead = -RT_ERROR;
    }
    else if (tx_dma->count < RT_SERIAL_TX_DATAQUEUE_SIZE)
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
    rt_size_t bytes_per_second = serial->config.baud_rate / LONGEST_FRAME_BITS + 1;
    rt_size_t bytes = 0;
    rt_base_t level = rt_hw_interrupt_disable();
    struct rt_serial_tx_dma *tx_dma = queue_of(serial);

    for (int index = 0; tx_dma != RT_NULL && index < tx_dma->count; index++)
    {
        bytes += tx_dma->queue[(tx_dma->first + index) % RT_SERIAL_TX_DATAQUEUE_SIZE].size;
    }
    /* One tick more for the rounding, and one because the current tick is partly over. */
    await_dma_queue(serial, 0, bytes * RT_TICK_PER_SECOND / bytes_per_second + 2, level);
    rt_hw_interrupt_enable(level);
}
