/* Shell functions that drive the STM32's ports in each mode. */
#include <board.h>
#include <finsh.h>
#include <rtdevice.h>

static rt_device_t port;
static struct rt_semaphore arrived;
static char message[201];
static volatile rt_uint32_t spare_turns;

/* What the callbacks have seen. */
static rt_size_t sizes[64];
static int size_count;
static int completions;

static rt_err_t on_receive(rt_device_t dev, rt_size_t size)
{
    sizes[size_count++ % 64] = size;
    return rt_sem_release(&arrived);
}

static rt_err_t on_sent(rt_device_t dev, void *buffer)
{
    completions += buffer == message;
    return RT_EOK;
}

static long use(const char *name, int modes)
{
    port = rt_device_find(name);
    rt_device_set_tx_complete(port, on_sent);
    if (port != rt_console_get_device())
    {
        rt_device_set_rx_indicate(port, on_receive);
    }
    return rt_device_open(port, RT_DEVICE_OFLAG_RDWR | modes);
}
FINSH_FUNCTION_EXPORT(use, Open a port);

static long configure(int baud, int data_bits, int stop_bits, int parity)
{
    struct serial_configure config = RT_SERIAL_CONFIG_DEFAULT;

    config.baud_rate = baud;
    config.data_bits = data_bits;
    config.stop_bits = stop_bits;
    config.parity = parity;
    return rt_device_control(port, RT_DEVICE_CTRL_CONFIG, &config);
}
FINSH_FUNCTION_EXPORT(configure, Change the frame);

static void count_spare_turn(void)
{
    spare_turns++;
}

/* Writes 200 digits, some times over, and tells how the writer spent its time. */
static long transmit(int times)
{
    rt_size_t written = 0;

    for (int index = 0; index < 200; index++)
    {
        message[index] = '0' + index % 10;
    }
    rt_thread_delay(1);
    rt_tick_t start = rt_tick_get();
    rt_thread_idle_sethook(count_spare_turn);
    while (times-- > 0)
    {
        written += rt_device_write(port, 0, message, 200);
    }
    rt_thread_idle_delhook(count_spare_turn);
    rt_kprintf("<%d bytes, %d ticks, %s>\n", written, rt_tick_get() - start,
               spare_turns > 0 ? "slept" : "busy");
    return 0;
}
FINSH_FUNCTION_EXPORT(transmit, Write to the port);

static long transmit_and_close(void)
{
    transmit(1);
    return rt_device_close(port);
}
FINSH_FUNCTION_EXPORT(transmit_and_close, Close while the write is on its way);

static long report(void)
{
    rt_kprintf("<%d completed, sizes", completions);
    for (int index = 0; index < size_count; index++)
    {
        rt_kprintf(" %d", sizes[index]);
    }
    rt_kprintf(">\n");
    return 0;
}
FINSH_FUNCTION_EXPORT(report, Show what the callbacks saw);

/* Collects what arrives until the port falls silent. */
static long collect(int polled)
{
    static char text[512];
    rt_size_t length = 0;
    rt_tick_t start = rt_tick_get();

    rt_kprintf("listening\n");
    while (polled ? rt_tick_get() - start < 5 : rt_sem_take(&arrived, 5) == RT_EOK)
    {
        length += rt_device_read(port, 0, text + length, sizeof(text) - length);
    }
    rt_kprintf("<%.*s>\n", length, text);
    return 0;
}
FINSH_FUNCTION_EXPORT(collect, Read from the port);

static long stall(void)
{
    rt_kprintf("stalled\n");
    rt_base_t level = rt_hw_interrupt_disable();
    rt_hw_us_delay(3000);
    rt_hw_interrupt_enable(level);
    return 0;
}
FINSH_FUNCTION_EXPORT(stall, Keep interrupts off for 3 ms);

int main(void)
{
    return rt_sem_init(&arrived, "arrived", 0, RT_IPC_FLAG_FIFO);
}
