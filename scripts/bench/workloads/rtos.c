/*
 * Firmware that is never idle. A producer and a consumer hand blocks to each other through a message
 * queue and a semaphore, while a third thread echoes what uart2 receives by interrupt.
 */
#include <rtthread.h>

#define BLOCK_BYTES 64
#define STACK_BYTES 1024
#define TIME_SLICE 5

static rt_mq_t blocks;
static rt_sem_t consumed, received;
volatile rt_uint32_t total;

static void produce(void *parameter)
{
    (void)parameter;
    for (rt_uint32_t count = 0;; count++)
    {
        rt_uint8_t *block = rt_malloc(BLOCK_BYTES);
        for (int i = 0; i < BLOCK_BYTES; i++)
            block[i] = count + i;
        rt_mq_send(blocks, &block, sizeof(block));
        rt_sem_take(consumed, RT_WAITING_FOREVER);
    }
}

static void consume(void *parameter)
{
    (void)parameter;
    for (;;)
    {
        rt_uint8_t *block;
        rt_mq_recv(blocks, &block, sizeof(block), RT_WAITING_FOREVER);
        for (int i = 0; i < BLOCK_BYTES; i++)
            total = total * 31 + block[i];
        rt_free(block);
        rt_sem_release(consumed);
    }
}

static rt_err_t indicate(rt_device_t device, rt_size_t size)
{
    (void)device;
    (void)size;
    return rt_sem_release(received);
}

static void echo(void *parameter)
{
    rt_device_t port = parameter;
    char bytes[16];

    rt_device_set_rx_indicate(port, indicate);
    rt_device_open(port, RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_INT_RX | RT_DEVICE_FLAG_INT_TX);
    for (;;)
    {
        rt_sem_take(received, RT_WAITING_FOREVER);
        rt_size_t length = rt_device_read(port, 0, bytes, sizeof(bytes));
        /* One byte in each sixteen, so that sending never holds up receiving. */
        if (length > 0 && bytes[0] == '\n')
            rt_device_write(port, 0, bytes, 1);
    }
}

static void start(const char *name, void (*entry)(void *), void *parameter, int priority)
{
    rt_thread_startup(rt_thread_create(name, entry, parameter, STACK_BYTES, priority, TIME_SLICE));
}

int rt_application_init(void)
{
    blocks = rt_mq_create("blocks", sizeof(void *), 4, RT_IPC_FLAG_FIFO);
    consumed = rt_sem_create("consumed", 0, RT_IPC_FLAG_FIFO);
    received = rt_sem_create("received", 0, RT_IPC_FLAG_FIFO);
    start("echo", echo, rt_device_find("uart2"), 10);
    start("consume", consume, RT_NULL, 24);
    start("produce", produce, RT_NULL, 25);
    return 0;
}
