/* The drivers, on the board in drivers.board.yaml. */
#include <blk_ram.h>
#include <drv_soft_i2c.h>
#include <drv_spi.h>
#include <i2c_at24cxx.h>
#include <spi_flash_w25qxx.h>
#include <spi_msd.h>
#include "check.h"

static rt_uint8_t pattern[3 * 4096], found[3 * 4096];

static int attach_parts(void)
{
    for (rt_size_t index = 0; index < sizeof(pattern); index++)
    {
        pattern[index] = index % 251;
    }
    rt_hw_board_parts_init();
    rt_blk_ram_register("ram0", 16, 128);
    rt_hw_spi_device_attach("spi1", "spi10", GPIOA, GPIO_PIN_4);
    rt_hw_spi_device_attach("spi1", "spi11", GPIOC, GPIO_PIN_4);
    msd_init("sd1", "spi10");
    msd_init("nocard", "spi11");
    w25qxx_init("noflash", "spi11");
    rt_at24cxx_register("e16", "i2c1", 0x50, 2048);
    rt_at24cxx_register("e256", "i2c2", 0x51, 32768);
    return rt_at24cxx_register("noeeprom", "i2c2", 0x57, 256);
}
INIT_DEVICE_EXPORT(attach_parts);

static rt_device_t opened(const char *name)
{
    rt_device_t dev = rt_device_find(name);

    EQUAL(rt_device_open(dev, RT_DEVICE_OFLAG_RDWR), RT_EOK);
    return dev;
}

static void check_block_device(const char *name, rt_size_t blocks, rt_size_t size)
{
    rt_device_t dev = opened(name);
    struct rt_device_blk_geometry geometry;

    EQUAL(dev->type, RT_Device_Class_Block);
    EQUAL(rt_device_control(dev, RT_DEVICE_CTRL_BLK_GETGEOME, &geometry), RT_EOK);
    EQUAL(geometry.sector_count, blocks);
    EQUAL(geometry.bytes_per_sector, size);

    /* Position 10, size 3 is blocks 10 to 12. */
    EQUAL(rt_device_write(dev, 10, pattern, 3), 3);
    EQUAL(rt_device_read(dev, 11, found, 1), 1);
    EQUAL(rt_memcmp(found, pattern + size, size), 0);

    /* The last 5 bytes of one block, all of the next, and 7 of a third. */
    EQUAL(rt_block_write_bytes(dev, 11 * size - 5, pattern + 1, size + 12), size + 12);
    EQUAL(rt_device_read(dev, 10, found, 3), 3);
    EQUAL(rt_memcmp(found, pattern, size - 5), 0);
    EQUAL(rt_memcmp(found + size - 5, pattern + 1, size + 12), 0);
    EQUAL(rt_memcmp(found + 2 * size + 7, pattern + 2 * size + 7, size - 7), 0);
    EQUAL(rt_block_read_bytes(dev, 11 * size - 2, found, 4), 4);
    EQUAL(rt_memcmp(found, pattern + 4, 4), 0);

    EQUAL(rt_device_read(dev, blocks - 1, found, 1), 1);
    EQUAL(rt_device_read(dev, blocks, found, 1), 0);
    EQUAL(rt_get_errno(), -RT_EINVAL);
    EQUAL(rt_device_write(dev, blocks - 1, pattern, 2), 0);
    EQUAL(rt_device_read(dev, -1, found, 1), 0);
    EQUAL(rt_device_read(dev, 1, found, -1), 0);
    EQUAL(rt_block_write_bytes(dev, blocks * size - 1, pattern, 2), 0);
    rt_device_close(dev);
}

CASE("the RAM disk addresses blocks, keeps the bytes around a write, and has an end")
{
    check_block_device("ram0", 16, 128);
}

CASE("so does a high-capacity SD card")
{
    check_block_device("sd0", 16384, 512);
}

CASE("so does a standard-capacity SD card")
{
    check_block_device("sd1", 4096, 512);
}

CASE("so does the W25Q flash")
{
    check_block_device("flash0", 2048, 4096);
}

CASE("a part that is not there fails to open")
{
    EQUAL(rt_device_open(rt_device_find("nocard"), RT_DEVICE_OFLAG_RDWR), -RT_EIO);
    EQUAL(rt_device_open(rt_device_find("noflash"), RT_DEVICE_OFLAG_RDWR), -RT_EIO);
    EQUAL(rt_device_open(rt_device_find("noeeprom"), RT_DEVICE_OFLAG_RDWR), -RT_EIO);
}

CASE("an SPI device hangs on its bus, and reads the flash's JEDEC ID")
{
    struct rt_spi_device *spi = (struct rt_spi_device *)rt_device_find("spi21");
    rt_uint8_t answer[5] = {0};

    CHECK(&spi->bus->parent == rt_device_find("spi2"));
    EQUAL(rt_spi_send_then_recv(spi, "\x9f", 1, answer, 3), RT_EOK);
    SAME(answer, "\xef\x40\x17");
    EQUAL(rt_spi_transfer(spi, "\x9f...", answer, 4), 4);
    SAME(answer + 1, "\xef\x40\x17");
    EQUAL(rt_hw_spi_device_attach("uart1", "wrong", GPIOC, GPIO_PIN_0), -RT_ERROR);
}

static void check_eeprom(const char *name, rt_off_t pos, rt_size_t size)
{
    rt_device_t dev = opened(name);

    EQUAL(rt_device_write(dev, pos, pattern, 20), 20);
    /* The controller ends reads of one, two and more bytes in different ways. */
    for (rt_size_t length = 1; length <= 20; length += length < 5 ? 1 : 15)
    {
        rt_memset(found, 0xaa, 21);
        EQUAL(rt_device_read(dev, pos, found, length), length);
        EQUAL(rt_memcmp(found, pattern, length), 0);
    }
    EQUAL(rt_device_read(dev, size - 2, found, 5), 2);
    EQUAL(rt_device_write(dev, size, pattern, 1), 0);
    rt_device_close(dev);
}

CASE("a 24C02 on a bit-banged bus stores bytes across pages")
{
    check_eeprom("eeprom0", 5, 256);
}

CASE("a 24C16 on a controller stores bytes across its banks")
{
    check_eeprom("e16", 0x2f5, 2048);
}

CASE("a 24C256 takes addresses of two bytes")
{
    check_eeprom("e256", 0x1234, 32768);
}

CASE("an I2C transfer counts its messages, and a NACK leaves the bus usable")
{
    for (int index = 0; index < 2; index++)
    {
        struct rt_i2c_bus_device *bus = rt_i2c_bus_device_find(index == 0 ? "i2c0" : "i2c1");
        rt_uint8_t position = 0xf0, byte = 0;
        struct rt_i2c_msg messages[] = {{0x50, RT_I2C_WR, 1, &position},
                                        {0x50, RT_I2C_RD, 1, &byte}};

        EQUAL(rt_i2c_master_send(bus, 0x20, 0, &position, 1), 0);
        EQUAL(rt_i2c_master_recv(bus, 0x20, 0, &byte, 1), 0);
        EQUAL(rt_i2c_master_send(bus, 0x50, 0, (const rt_uint8_t *)"\xf0Z", 2), 2);
        rt_thread_mdelay(20);
        EQUAL(rt_i2c_transfer(bus, messages, 2), 2);
        EQUAL(byte, 'Z');
    }
}

CASE("pins are numbered by port, and read back as they are driven or pulled")
{
    EQUAL(GET_PIN(C, 13), 45);
    EQUAL(rt_pin_get("PC.13"), 45);
    EQUAL(rt_pin_get("PC13"), 45);
    EQUAL(rt_pin_get("PC.16"), -RT_EINVAL);
    rt_pin_mode(45, PIN_MODE_OUTPUT);
    rt_pin_write(45, PIN_HIGH);
    EQUAL(GPIOC->ODR >> 13 & 1, 1);
    EQUAL(rt_pin_read(45), PIN_HIGH);
    rt_pin_mode(45, PIN_MODE_INPUT_PULLDOWN);
    EQUAL(rt_pin_read(45), PIN_LOW);
    rt_pin_mode(45, PIN_MODE_INPUT_PULLUP);

    struct rt_device_pin_status status = {45, 9};
    EQUAL(rt_device_read(opened("pin"), 0, &status, sizeof(status)), sizeof(status));
    EQUAL(status.status, PIN_HIGH);
}

static void tell_level(void *pin)
{
    CHECK(rt_interrupt_get_nest() == 1);
    tell('0' + rt_pin_read((long)pin));
}

static void pulse(rt_base_t pin)
{
    rt_pin_write(pin, PIN_HIGH);
    rt_pin_write(pin, PIN_LOW);
}

CASE("a pin interrupts on the chosen edges, while it is enabled")
{
    const rt_base_t pins[] = {GET_PIN(E, 0), GET_PIN(E, 7), GET_PIN(E, 12)};

    for (int mode = PIN_IRQ_MODE_RISING; mode <= PIN_IRQ_MODE_RISING_FALLING; mode++)
    {
        rt_base_t pin = pins[mode];
        rt_pin_mode(pin, PIN_MODE_OUTPUT);
        EQUAL(rt_pin_attach_irq(pin, mode, tell_level, (void *)pin), RT_EOK);
        EQUAL(rt_pin_attach_irq(pin - 16, mode, tell_level, RT_NULL), -RT_EBUSY);
        pulse(pin);
        rt_pin_irq_enable(pin, PIN_IRQ_ENABLE);
        pulse(pin);
        rt_pin_detach_irq(pin);
        pulse(pin);
        tell(' ');
    }
    SAME(story, "1 0 10 ");
}

CASE("the clock keeps a date, and runs")
{
    EQUAL(set_date(2024, 2, 29), RT_EOK);
    EQUAL(set_time(23, 59, 58), RT_EOK);
    /* From `date -u -d "2024-02-29 23:59:58" +%s`. */
    EQUAL(time(RT_NULL), 1709251198);
    rt_thread_mdelay(3500);
    EQUAL(time(RT_NULL), 1709251201);
    EQUAL(set_date(2023, 2, 29), -RT_EINVAL);
    EQUAL(set_time(24, 0, 0), -RT_EINVAL);
}

static rt_err_t tell_timeout(rt_device_t dev, rt_size_t size)
{
    tell('t');
    return RT_EOK;
}

CASE("a hardware timer fires once, also after a time longer than its counter")
{
    rt_device_t timer = opened("timer2");
    rt_hwtimerval_t time = {1, 255000};

    rt_device_set_rx_indicate(timer, tell_timeout);
    EQUAL(rt_device_write(timer, 0, &time, sizeof(time)), sizeof(time));
    rt_thread_mdelay(1250);
    rt_device_read(timer, 0, &time, sizeof(time));
    EQUAL(time.sec, 1);
    CHECK(time.usec > 249000 && time.usec <= 250100);
    SAME(story, "");
    rt_thread_mdelay(10);
    SAME(story, "t");
    rt_thread_mdelay(2000);
    SAME(story, "t");
    rt_device_close(timer);
}

CASE("a hardware timer repeats until it is stopped")
{
    rt_device_t timer = opened("timer4");
    rt_hwtimerval_t time = {0, 3000};
    rt_hwtimer_mode_t mode = HWTIMER_MODE_PERIOD;
    rt_uint32_t frequency = 10000, too_slow = 10;

    EQUAL(rt_device_control(timer, HWTIMER_CTRL_FREQ_SET, &too_slow), -RT_EINVAL);
    EQUAL(rt_device_control(timer, HWTIMER_CTRL_FREQ_SET, &frequency), RT_EOK);
    rt_device_control(timer, HWTIMER_CTRL_MODE_SET, &mode);
    rt_device_set_rx_indicate(timer, tell_timeout);
    rt_device_write(timer, 0, &time, sizeof(time));
    rt_thread_mdelay(20);
    rt_device_control(timer, HWTIMER_CTRL_STOP, RT_NULL);
    rt_thread_mdelay(20);
    SAME(story, "tttttt");
    rt_device_close(timer);
}

static rt_err_t tell_size(rt_device_t dev, rt_size_t size)
{
    tell('0' + size);
    return RT_EOK;
}

CASE("a pipe gives back what fits, and tells its reader")
{
    char text[10] = "";

    CHECK(rt_pipe_create("pipe", 8) != RT_NULL);
    rt_device_t pipe = opened("pipe");
    rt_device_set_rx_indicate(pipe, tell_size);
    EQUAL(rt_device_write(pipe, 0, "abc", 3), 3);
    EQUAL(rt_device_write(pipe, 0, "defghij", 7), 5);
    EQUAL(rt_device_read(pipe, 0, text, 9), 8);
    SAME(text, "abcdefgh");
    SAME(story, "38");
    EQUAL(rt_device_read(pipe, 0, text, 9), 0);
    EQUAL(rt_pipe_delete("pipe"), -RT_EBUSY);
    rt_device_close(pipe);
    EQUAL(rt_pipe_delete("pipe"), RT_EOK);
}

static void write_pattern(void *pipe)
{
    EQUAL(rt_device_write(pipe, 0, pattern, 100), 100);
}

static void store_page(void *pos)
{
    rt_size_t written = rt_device_write(rt_device_find("e16"), (rt_off_t)pos, pattern, 16);

    tell(written == 16 ? 'w' : '!');
}

CASE("an EEPROM serves other threads once it has stored one thread's page")
{
    rt_device_t eeprom = opened("e16");

    spawn(store_page, 0, MAIN_PRIORITY - 1);
    spawn(store_page, 16, MAIN_PRIORITY - 1);
    EQUAL(rt_device_read(eeprom, 0, found, 8), 8);
    rt_thread_delay(10);
    SAME(story, "ww");
}

CASE("a second attempt to register an SPI device or a pipe fails, and harms nothing")
{
    static struct rt_spi_device spi;
    static rt_pipe_t pipe;
    static rt_uint8_t room[8];

    EQUAL(rt_spi_bus_attach_device(&spi, "again", "spi1", RT_NULL), RT_EOK);
    EQUAL(rt_spi_bus_attach_device(&spi, "again", "spi1", RT_NULL), -RT_ERROR);
    EQUAL(rt_pipe_init(&pipe, "twice", RT_PIPE_FLAG_NONBLOCK_RDWR, room, sizeof(room)), RT_EOK);
    EQUAL(rt_pipe_init(&pipe, "twice", RT_PIPE_FLAG_NONBLOCK_RDWR, room, sizeof(room)), -RT_ERROR);
    CHECK(rt_device_find("again") == &spi.parent);
    CHECK(rt_device_find("twice") == &pipe.parent);
}

CASE("a blocking pipe carries more than it holds")
{
    static rt_pipe_t pipe;
    static rt_uint8_t room[8];

    rt_pipe_init(&pipe, "narrow", RT_PIPE_FLAG_BLOCK_RD | RT_PIPE_FLAG_BLOCK_WR, room,
                 sizeof(room));
    spawn(write_pattern, (rt_ubase_t)opened("narrow"), MAIN_PRIORITY + 1);
    for (rt_size_t done = 0; done < 100;)
    {
        done += rt_device_read(&pipe.parent, 0, found + done, 100 - done);
    }
    EQUAL(rt_memcmp(found, pattern, 100), 0);
}
