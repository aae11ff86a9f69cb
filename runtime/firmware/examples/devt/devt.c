/* devt: one thread serves two serial ports. Whatever arrives on uart1 or uart2 is written to uart1.
 * It takes uart1's input away from the shell.
 *
 * Put a breakpoint in uart_input and type in either terminal. */
#include <rtthread.h>

#define STACK_SIZE 1024
#define PRIORITY 25
#define TIME_SLICE 7
#define TIMEOUT_TICKS 50
#define QUEUE_LENGTH 16
#define LONGEST_READ 63

struct rx_msg
{
    rt_device_t dev;
    rt_size_t size;
};

static rt_mq_t rx_mq;

/* Runs in the port's interrupt handler, so it leaves the work to the thread. If the queue is full
 * nothing is lost yet: the bytes stay in the FIFO for the messages that are queued already. */
static rt_err_t uart_input(rt_device_t dev, rt_size_t size)
{
    struct rx_msg msg = {dev, size};

    return rt_mq_send(rx_mq, &msg, sizeof(msg));
}

static rt_device_t open_port(const char *name)
{
    rt_device_t dev = rt_device_find(name);

    RT_ASSERT(dev != RT_NULL);
    rt_device_set_rx_indicate(dev, uart_input);
    /* Without INT_RX the callback would never be called. */
    rt_err_t result = rt_device_open(dev, RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_INT_RX);
    RT_ASSERT(result == RT_EOK);
    return dev;
}

static void device_thread_entry(void *parameter)
{
    rt_device_t output = open_port("uart1");
    char buffer[LONGEST_READ];
    struct rx_msg msg;
    int count = 0;

    (void)parameter;
    open_port("uart2");
    for (;;)
    {
        if (rt_mq_recv(rx_mq, &msg, sizeof(msg), TIMEOUT_TICKS) != RT_EOK)
        {
            rt_kprintf("timeout count:%d\n", ++count);
            continue;
        }
        /* More than msg.size may have come since, and an earlier read may have taken it all. */
        rt_size_t length = rt_device_read(msg.dev, 0, buffer, sizeof(buffer));
        rt_device_write(output, 0, buffer, length);
    }
}

int rt_application_init(void)
{
    rx_mq = rt_mq_create("rx_mq", sizeof(struct rx_msg), QUEUE_LENGTH, RT_IPC_FLAG_FIFO);
    rt_thread_t thread =
        rt_thread_create("devt", device_thread_entry, RT_NULL, STACK_SIZE, PRIORITY, TIME_SLICE);

    RT_ASSERT(rx_mq != RT_NULL && thread != RT_NULL);
    return rt_thread_startup(thread);
}
