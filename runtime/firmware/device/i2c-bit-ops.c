/* I2C, bit by bit. SDA changes only while SCL is low, except to make a start or a stop. */
#include <drivers/i2c-bit-ops.h>

#define ACK 0
#define NACK 1

static void raise_clock(const struct rt_i2c_bit_ops *ops)
{
    rt_tick_t start = rt_tick_get();

    ops->udelay(ops->delay_us);
    ops->set_scl(ops->data, 1);
    while (ops->get_scl != RT_NULL && !ops->get_scl(ops->data) &&
           rt_tick_get() - start <= ops->timeout)
    {
    }
    ops->udelay(ops->delay_us);
}

/* Sends one bit and gives the line's level. Sending 1 lets the other side speak. */
static int clock_bit(const struct rt_i2c_bit_ops *ops, int bit)
{
    ops->set_sda(ops->data, bit);
    raise_clock(ops);
    int level = ops->get_sda(ops->data) != 0;
    ops->set_scl(ops->data, 0);
    return level;
}

static rt_uint8_t clock_byte(const struct rt_i2c_bit_ops *ops, rt_uint8_t byte)
{
    rt_uint8_t seen = 0;

    for (int bit = 7; bit >= 0; bit--)
    {
        seen = seen << 1 | clock_bit(ops, byte >> bit & 1);
    }
    return seen;
}

static void send_start(const struct rt_i2c_bit_ops *ops)
{
    ops->set_sda(ops->data, 1);
    raise_clock(ops);
    ops->set_sda(ops->data, 0);
    ops->udelay(ops->delay_us);
    ops->set_scl(ops->data, 0);
}

static void send_stop(const struct rt_i2c_bit_ops *ops)
{
    ops->set_sda(ops->data, 0);
    raise_clock(ops);
    ops->set_sda(ops->data, 1);
}

static rt_bool_t send_byte(const struct rt_i2c_bit_ops *ops, rt_uint8_t byte, rt_uint16_t flags)
{
    clock_byte(ops, byte);
    return clock_bit(ops, 1) == ACK || (flags & RT_I2C_IGNORE_NACK);
}

static rt_bool_t transfer_message(const struct rt_i2c_bit_ops *ops, struct rt_i2c_msg *message)
{
    rt_bool_t reading = message->flags & RT_I2C_RD;
    rt_bool_t ok = !(message->flags & RT_I2C_ADDR_10BIT);

    if (ok && !(message->flags & RT_I2C_NO_START))
    {
        send_start(ops);
        ok = send_byte(ops, message->addr << 1 | reading, message->flags);
    }
    for (int index = 0; ok && index < message->len; index++)
    {
        if (!reading)
        {
            ok = send_byte(ops, message->buf[index], message->flags);
            continue;
        }
        message->buf[index] = clock_byte(ops, RT_UINT8_MAX);
        if (!(message->flags & RT_I2C_NO_READ_ACK))
        {
            clock_bit(ops, index == message->len - 1 ? NACK : ACK);
        }
    }
    return ok;
}

static rt_size_t i2c_bit_xfer(struct rt_i2c_bus_device *bus, struct rt_i2c_msg msgs[],
                              rt_uint32_t num)
{
    rt_size_t done = 0;

    while (done < num && transfer_message(bus->priv, &msgs[done]))
    {
        done++;
    }
    if (done < num || !(msgs[num - 1].flags & RT_I2C_NO_STOP))
    {
        send_stop(bus->priv);
    }
    return done;
}

rt_err_t rt_i2c_bit_add_bus(struct rt_i2c_bus_device *bus, const char *bus_name)
{
    static const struct rt_i2c_bus_device_ops ops = {.master_xfer = i2c_bit_xfer};

    bus->ops = &ops;
    return rt_i2c_bus_device_register(bus, bus_name);
}
