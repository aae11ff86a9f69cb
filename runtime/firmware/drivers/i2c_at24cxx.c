/* 24Cxx EEPROMs, from the 24C01 to the 24C512. This driver extends its device through user_data. */
#include "i2c_at24cxx.h"
#include "../kernel/internal.h"

/* The smallest of the family, so it suits them all. A write that crosses a page wraps round. */
#define PAGE_SIZE 8
#define LARGEST_WITH_SHORT_ADDRESS 2048
#define LONGEST_WRITE_MS 10

struct at24cxx
{
    struct rt_i2c_bus_device *bus;
    rt_uint8_t address;
    rt_size_t size;
};

/* Sends the position, and then reads or goes on writing. */
static rt_bool_t access_bytes(const struct at24cxx *eeprom, rt_off_t pos, rt_uint16_t flags,
                              rt_uint8_t *data, rt_size_t size)
{
    /* Up to the 24C16, the position's high bits travel in the chip's address. */
    rt_bool_t is_short = eeprom->size <= LARGEST_WITH_SHORT_ADDRESS;
    rt_uint16_t address = eeprom->address | (is_short ? pos >> 8 : 0);
    rt_uint8_t position[] = {pos >> 8, pos};
    struct rt_i2c_msg messages[] = {
        {address, RT_I2C_WR, sizeof(position) - is_short, position + is_short},
        {address, flags, size, data},
    };

    return rt_i2c_transfer(eeprom->bus, messages, ARRAY_LENGTH(messages)) == ARRAY_LENGTH(messages);
}

/* While the chip stores a page, it does not answer to its address. */
static rt_bool_t await_answer(const struct at24cxx *eeprom)
{
    struct rt_i2c_msg probe = {eeprom->address, RT_I2C_WR, 0, RT_NULL};
    rt_tick_t start = rt_tick_get();
    rt_err_t saved_errno = rt_get_errno();

    while (rt_i2c_transfer(eeprom->bus, &probe, 1) != 1)
    {
        if (rt_tick_get() - start > rt_tick_from_millisecond(LONGEST_WRITE_MS))
        {
            return RT_FALSE;
        }
        rt_thread_delay(1);
    }
    rt_set_errno(saved_errno);
    return RT_TRUE;
}

/* Keeps the bus until the page is stored, or another thread would find the chip deaf. */
static rt_bool_t store_page(const struct at24cxx *eeprom, rt_off_t pos, rt_uint8_t *data,
                            rt_size_t size)
{
    rt_i2c_bus_lock(eeprom->bus, RT_WAITING_FOREVER);
    rt_bool_t stored =
        access_bytes(eeprom, pos, RT_I2C_WR | RT_I2C_NO_START, data, size) && await_answer(eeprom);
    rt_i2c_bus_unlock(eeprom->bus);
    return stored;
}

/* Cuts a range off at the chip's end. */
static rt_size_t size_within(const struct at24cxx *eeprom, rt_off_t pos, rt_size_t size)
{
    if (pos < 0 || (rt_size_t)pos >= eeprom->size)
    {
        rt_set_errno(-RT_EINVAL);
        return 0;
    }
    return MIN(size, eeprom->size - pos);
}

static rt_err_t at24cxx_init(rt_device_t dev)
{
    return await_answer(dev->user_data) ? RT_EOK : -RT_EIO;
}

static rt_size_t at24cxx_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t size)
{
    size = size_within(dev->user_data, pos, MIN(size, RT_UINT16_MAX));
    return size > 0 && access_bytes(dev->user_data, pos, RT_I2C_RD, buffer, size) ? size : 0;
}

static rt_size_t at24cxx_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t size)
{
    const struct at24cxx *eeprom = dev->user_data;
    rt_size_t done = 0;

    size = size_within(eeprom, pos, size);
    while (done < size)
    {
        rt_size_t count = MIN(size - done, PAGE_SIZE - (pos + done) % PAGE_SIZE);
        if (!store_page(eeprom, pos + done, (rt_uint8_t *)buffer + done, count))
        {
            break;
        }
        done += count;
    }
    return done;
}

rt_err_t rt_at24cxx_register(const char *name, const char *bus_name, rt_uint8_t address,
                             rt_size_t size)
{
    struct rt_i2c_bus_device *bus = rt_i2c_bus_device_find(bus_name);
    if (bus == RT_NULL)
    {
        return -RT_ENOSYS;
    }
    rt_device_t dev = rt_device_create(RT_Device_Class_Char, sizeof(struct at24cxx));
    if (dev == RT_NULL)
    {
        return -RT_ENOMEM;
    }
    struct at24cxx *eeprom = (struct at24cxx *)(dev + 1);
    eeprom->bus = bus;
    eeprom->address = address;
    eeprom->size = size;
    dev->user_data = eeprom;
    dev->init = at24cxx_init;
    dev->read = at24cxx_read;
    dev->write = at24cxx_write;
    return rt_device_register_or_free(dev, name, RT_DEVICE_FLAG_RDWR);
}
