/* The serial framework over a driver that only records what it is asked. */
#include "check.h"

#define ALL_MODES 0xf00

static struct rt_serial_device serial;
static rt_device_t dev = &serial.parent;
static const char *arriving = "";
static char sent[16];
static rt_size_t indicated;
static void *completed;
static char text[80];

static rt_err_t mock_configure(struct rt_serial_device *port, struct serial_configure *cfg)
{
    tell('C');
    return cfg->baud_rate == 1 ? -RT_EINVAL : RT_EOK;
}

static rt_err_t mock_control(struct rt_serial_device *port, int cmd, void *arg)
{
    if (cmd == RT_DEVICE_CTRL_SET_INT || cmd == RT_DEVICE_CTRL_CLR_INT)
    {
        /* The FIFO must exist for as long as the interrupt can come. */
        CHECK((long)arg != RT_DEVICE_FLAG_INT_RX || port->serial_rx != RT_NULL);
        tell(cmd == RT_DEVICE_CTRL_SET_INT ? '+' : '-');
    }
    return cmd;
}

static int mock_putc(struct rt_serial_device *port, char c)
{
    sent[rt_strlen(sent)] = c;
    return 1;
}

static int mock_getc(struct rt_serial_device *port)
{
    return *arriving != '\0' ? (rt_uint8_t)*arriving++ : -1;
}

static rt_size_t mock_dma(struct rt_serial_device *port, rt_uint8_t *buf, rt_size_t size,
                          int direction)
{
    EQUAL(direction, RT_SERIAL_DMA_TX);
    tell(*buf);
    return size;
}

static rt_err_t on_receive(rt_device_t device, rt_size_t size)
{
    indicated = size;
    return RT_EOK;
}

static rt_err_t on_sent(rt_device_t device, void *buffer)
{
    completed = buffer;
    return RT_EOK;
}

static rt_err_t open_port(rt_uint16_t modes, rt_uint16_t oflag)
{
    static const struct rt_uart_ops ops = {mock_configure, mock_control, mock_putc, mock_getc,
                                           mock_dma};
    struct serial_configure config = RT_SERIAL_CONFIG_DEFAULT;

    if (rt_device_find("mock") != RT_NULL)
    {
        rt_device_unregister(dev);
    }
    rt_memset(sent, 0, sizeof(sent));
    indicated = 0;
    completed = RT_NULL;
    serial.ops = &ops;
    serial.config = config;
    rt_hw_serial_register(&serial, "mock", RT_DEVICE_FLAG_RDWR | modes, &indicated);
    rt_device_set_rx_indicate(dev, on_receive);
    rt_device_set_tx_complete(dev, on_sent);
    return rt_device_open(dev, RT_DEVICE_OFLAG_RDWR | oflag);
}

static void interrupt_with(const char *bytes)
{
    arriving = bytes;
    rt_hw_serial_isr(&serial, RT_SERIAL_EVENT_RX_IND);
}

static const char *read_text(rt_size_t size)
{
    text[rt_device_read(dev, 99, text, size)] = '\0';
    return text;
}

CASE("a port is a Char device with 115200 8N1 and a FIFO of 64")
{
    open_port(0, 0);
    EQUAL(dev->type, RT_Device_Class_Char);
    CHECK(dev->user_data == &indicated);
    EQUAL(serial.config.baud_rate, 115200);
    EQUAL(serial.config.data_bits, 8);
    EQUAL(serial.config.stop_bits, STOP_BITS_1);
    EQUAL(serial.config.parity, PARITY_NONE);
    EQUAL(serial.config.bit_order, BIT_ORDER_LSB);
    EQUAL(serial.config.invert, NRZ_NORMAL);
    EQUAL(serial.config.bufsz, 64);
}

CASE("opening with a mode that was not registered gives -EIO")
{
    for (int mode = RT_DEVICE_FLAG_INT_RX; mode <= RT_DEVICE_FLAG_DMA_TX; mode <<= 1)
    {
        EQUAL(open_port(ALL_MODES & ~mode, mode), -RT_EIO);
        EQUAL(dev->ref_count, 0);
    }
}

CASE("polling reads what has arrived, and never waits")
{
    open_port(0, 0);
    arriving = "a\xff";
    SAME(read_text(1), "a");
    SAME(read_text(9), "\xff");
    SAME(read_text(9), "");
    EQUAL(indicated, 0);
}

CASE("only STREAM puts a return before each newline")
{
    open_port(0, 0);
    rt_device_write(dev, 99, "a\n", 2);
    SAME(sent, "a\n");
    open_port(0, RT_DEVICE_FLAG_STREAM);
    EQUAL(rt_device_write(dev, 99, "a\nb\n", 4), 4);
    SAME(sent, "a\r\nb\r\n");
    open_port(ALL_MODES, RT_DEVICE_FLAG_STREAM | RT_DEVICE_FLAG_INT_TX);
    rt_device_write(dev, 0, "c\n", 2);
    SAME(sent, "c\r\n");
}

CASE("INT_RX sets the interrupt, and the last close clears it before freeing the FIFO")
{
    open_port(ALL_MODES, RT_DEVICE_FLAG_INT_RX);
    rt_device_open(dev, RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_INT_RX);
    rt_device_close(dev);
    SAME(story, "C+");
    rt_device_close(dev);
    SAME(story, "C+-");
    CHECK(serial.serial_rx == RT_NULL);
}

CASE("RX_IND drains the driver, and tells how many bytes wait")
{
    open_port(ALL_MODES, RT_DEVICE_FLAG_INT_RX);
    interrupt_with("abc");
    EQUAL(indicated, 3);
    SAME(read_text(1), "a");
    interrupt_with("de");
    EQUAL(indicated, 4);
    SAME(read_text(9), "bcde");
    SAME(read_text(9), "");
    struct rt_serial_rx_fifo *fifo = serial.serial_rx;
    CHECK(fifo->put_index == 5 && fifo->get_index == 5 && fifo->buffer[4] == 'e');
}

CASE("the FIFO holds one byte less than its size, and drops the oldest")
{
    open_port(ALL_MODES, RT_DEVICE_FLAG_INT_RX);
    interrupt_with("0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-+*/");
    EQUAL(indicated, 63);
    SAME(read_text(79), "3456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-+*/");
}

CASE("rx_indicate does not fire on a polled port")
{
    open_port(ALL_MODES, 0);
    interrupt_with("a");
    rt_hw_serial_isr(&serial, RT_SERIAL_EVENT_RX_DMADONE | 1 << 8);
    EQUAL(indicated, 0);
}

CASE("a second open keeps the modes that are set up, and the bytes that wait")
{
    open_port(ALL_MODES, RT_DEVICE_FLAG_INT_RX | RT_DEVICE_FLAG_STREAM);
    interrupt_with("kept");
    EQUAL(rt_device_open(dev, RT_DEVICE_OFLAG_RDONLY), RT_EOK);
    EQUAL(rt_device_open(dev, RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_DMA_RX), RT_EOK);
    EQUAL(dev->open_flag, 0x14b);
    SAME(read_text(9), "kept");
}

CASE("DMA buffers go out in turn, and tx_complete hands each back")
{
    static const char first[] = "1", second[] = "2";

    open_port(ALL_MODES, RT_DEVICE_FLAG_DMA_TX);
    EQUAL(rt_device_write(dev, 0, first, 1), 1);
    EQUAL(rt_device_write(dev, 0, second, 1), 1);
    SAME(story, "C1");
    CHECK(completed == RT_NULL);
    rt_hw_serial_isr(&serial, RT_SERIAL_EVENT_TX_DMADONE);
    SAME(story, "C12");
    CHECK(completed == first);
    rt_hw_serial_isr(&serial, RT_SERIAL_EVENT_TX_DMADONE);
    CHECK(completed == second);
}

CASE("closing does not wait for ever on a DMA that never ends")
{
    open_port(ALL_MODES, RT_DEVICE_FLAG_DMA_TX);
    rt_device_write(dev, 0, "x", 1);
    EQUAL(rt_device_close(dev), RT_EOK);
    CHECK(serial.serial_tx == RT_NULL);
}

CASE("SUSPEND and RESUME set and clear the flag, and other commands go to the driver")
{
    open_port(0, 0);
    EQUAL(rt_device_control(dev, RT_DEVICE_CTRL_SUSPEND, RT_NULL), RT_EOK);
    EQUAL(dev->flag, 0x33);
    EQUAL(rt_device_control(dev, RT_DEVICE_CTRL_RESUME, RT_NULL), RT_EOK);
    EQUAL(dev->flag, 0x13);
    EQUAL(rt_device_control(dev, 0x77, RT_NULL), 0x77);
}

CASE("CONFIG reconfigures, unless the driver refuses or a FIFO in use would change size")
{
    struct serial_configure config = RT_SERIAL_CONFIG_DEFAULT;

    open_port(ALL_MODES, RT_DEVICE_FLAG_INT_RX);
    config.baud_rate = BAUD_RATE_9600;
    EQUAL(rt_device_control(dev, RT_DEVICE_CTRL_CONFIG, &config), RT_EOK);
    config.baud_rate = 1;
    EQUAL(rt_device_control(dev, RT_DEVICE_CTRL_CONFIG, &config), -RT_EINVAL);
    config.bufsz = 128;
    EQUAL(rt_device_control(dev, RT_DEVICE_CTRL_CONFIG, &config), -RT_EBUSY);
    EQUAL(serial.config.baud_rate, 9600);
    SAME(story, "C+CC");
}
