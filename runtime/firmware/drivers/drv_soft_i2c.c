/* The pins under a bit-banged I2C bus. They are open-drain, so 1 only lets go of the line. */
#include "drv_soft_i2c.h"

#define HALF_PERIOD_US 5
#define LONGEST_STRETCH_MS 25

struct soft_i2c
{
    struct rt_i2c_bus_device bus;
    struct rt_i2c_bit_ops ops;
    rt_base_t scl_pin;
    rt_base_t sda_pin;
};

static void set_sda(void *data, rt_int32_t state)
{
    rt_pin_write(((struct soft_i2c *)data)->sda_pin, state);
}

static void set_scl(void *data, rt_int32_t state)
{
    rt_pin_write(((struct soft_i2c *)data)->scl_pin, state);
}

static rt_int32_t get_sda(void *data)
{
    return rt_pin_read(((struct soft_i2c *)data)->sda_pin);
}

static rt_int32_t get_scl(void *data)
{
    return rt_pin_read(((struct soft_i2c *)data)->scl_pin);
}

static rt_err_t soft_i2c_init(rt_device_t dev)
{
    struct soft_i2c *i2c = (struct soft_i2c *)dev;

    stm32_pin_setup(i2c->scl_pin, STM32_PIN_OPEN_DRAIN, RT_TRUE);
    stm32_pin_setup(i2c->sda_pin, STM32_PIN_OPEN_DRAIN, RT_TRUE);
    return RT_EOK;
}

rt_err_t rt_hw_soft_i2c_register(const char *bus_name, rt_base_t scl_pin, rt_base_t sda_pin)
{
    struct soft_i2c *i2c = rt_calloc(1, sizeof(*i2c));
    if (i2c == RT_NULL)
    {
        return -RT_ENOMEM;
    }
    i2c->scl_pin = scl_pin;
    i2c->sda_pin = sda_pin;
    i2c->ops.data = i2c;
    i2c->ops.set_sda = set_sda;
    i2c->ops.set_scl = set_scl;
    i2c->ops.get_sda = get_sda;
    i2c->ops.get_scl = get_scl;
    i2c->ops.udelay = rt_hw_us_delay;
    i2c->ops.delay_us = HALF_PERIOD_US;
    i2c->ops.timeout = rt_tick_from_millisecond(LONGEST_STRETCH_MS);
    i2c->bus.priv = &i2c->ops;
    i2c->bus.parent.init = soft_i2c_init;

    rt_err_t result = rt_i2c_bit_add_bus(&i2c->bus, bus_name);
    if (result != RT_EOK)
    {
        rt_free(i2c);
    }
    return result;
}
