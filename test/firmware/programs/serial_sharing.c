/* Several threads on one of the STM32's ports, and closing it under them. */
#include "check.h"

#define STILL_WRITING (-1)

static const char message[200] = "";
static rt_device_t port;
static long written;

static void open_port(rt_uint16_t modes)
{
    port = rt_device_find("uart2");
    EQUAL(rt_device_open(port, RT_DEVICE_OFLAG_RDWR | modes), RT_EOK);
}

static void write_message(void *times)
{
    long total = 0;

    written = STILL_WRITING;
    for (int turn = 0; turn < (int)times; turn++)
    {
        total += rt_device_write(port, 0, message, sizeof(message));
    }
    written = total;
}

CASE("closing ends a write that waits for the interrupt, with a short count")
{
    open_port(RT_DEVICE_FLAG_INT_TX);
    spawn(write_message, 1, MAIN_PRIORITY - 1);
    rt_device_close(port);
    CHECK(written > 0 && written < (long)sizeof(message));
}

CASE("closing ends a write that waits for room in the DMA queue")
{
    open_port(RT_DEVICE_FLAG_DMA_TX);
    spawn(write_message, RT_SERIAL_TX_DATAQUEUE_SIZE + 1, MAIN_PRIORITY - 1);
    rt_device_close(port);
    EQUAL(written, RT_SERIAL_TX_DATAQUEUE_SIZE * sizeof(message));
}

static void open_for_dma(void *parameter)
{
    open_port(RT_DEVICE_FLAG_DMA_TX | RT_DEVICE_FLAG_INT_RX);
}

CASE("an open that comes while a close waits for DMA keeps the port open")
{
    open_port(RT_DEVICE_FLAG_DMA_TX);
    write_message((void *)1);
    spawn(open_for_dma, 0, MAIN_PRIORITY + 1);
    rt_device_close(port);
    EQUAL(port->ref_count, 1);
    EQUAL(port->open_flag, 0x90b);
    rt_device_close(port);
}

CASE("a port works on when its user takes user_data over")
{
    open_port(RT_DEVICE_FLAG_DMA_TX);
    port->user_data = RT_NULL;
    write_message((void *)1);
    EQUAL(rt_device_close(port), RT_EOK);
    EQUAL(written, sizeof(message));
}

static struct rt_uart_ops overtaken_ops;
static const struct rt_uart_ops *chip_ops;
static rt_thread_t rival;
static rt_bool_t overtaken;

static void write_one_byte(void *parameter)
{
    rt_device_write(port, 0, message, 1);
    tell('r');
}

/* Lets a rival write just after the port has said "busy", as an ill-timed thread switch would. */
static int overtaken_putc(struct rt_serial_device *serial, char c)
{
    int result = chip_ops->putc(serial, c);

    if (result == -1 && !overtaken)
    {
        overtaken = RT_TRUE;
        rt_thread_startup(rival);
        rt_hw_us_delay(1000);
    }
    return result;
}

static void write_three_bytes(void *parameter)
{
    rt_device_write(port, 0, message, 3);
    tell('w');
}

CASE("a writer is not left asleep when another takes its turn")
{
    open_port(RT_DEVICE_FLAG_INT_TX);
    struct rt_serial_device *serial = (struct rt_serial_device *)port;
    chip_ops = serial->ops;
    overtaken_ops = *chip_ops;
    overtaken_ops.putc = overtaken_putc;
    serial->ops = &overtaken_ops;

    rival = prepare(write_one_byte, 0, MAIN_PRIORITY - 2);
    spawn(write_three_bytes, 0, MAIN_PRIORITY - 1);
    rt_thread_delay(2);
    SAME(story, "rw");
    serial->ops = chip_ops;
    rt_device_close(port);
}
