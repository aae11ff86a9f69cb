/* The STM32F10x's I2C controllers as polled masters at 100 kHz: "i2c1" (PB6, PB7) and "i2c2" (PB10,
 * PB11, which it takes from uart3). A controller and its pins are left alone until it is used. The
 * sequences are those of RM0008, "I2C master mode". */
#include <board.h>
#include <rtdevice.h>

#ifdef RT_USING_I2C

#define BUS_HZ 100000
#define HZ_PER_MHZ 1000000
#define UNSUPPORTED_FLAGS (RT_I2C_ADDR_10BIT | RT_I2C_NO_READ_ACK | RT_I2C_IGNORE_NACK)

struct stm32_i2c
{
    struct rt_i2c_bus_device bus;
    I2C_TypeDef *i2c;
    rt_base_t scl_pin; /* SDA is the next */
};

static rt_err_t stm32_i2c_init(rt_device_t dev)
{
    struct stm32_i2c *controller = (struct stm32_i2c *)dev;
    I2C_TypeDef *i2c = controller->i2c;
    rt_uint32_t clock = stm32_bus_clock(i2c);

    stm32_clock_enable(i2c);
    stm32_pin_setup(controller->scl_pin, STM32_PIN_ALTERNATE_OPEN_DRAIN, RT_TRUE);
    stm32_pin_setup(controller->scl_pin + 1, STM32_PIN_ALTERNATE_OPEN_DRAIN, RT_TRUE);
    i2c->CR1 = 0;
    i2c->CR2 = clock / HZ_PER_MHZ;
    i2c->CCR = clock / (2 * BUS_HZ);
    i2c->TRISE = clock / HZ_PER_MHZ + 1;
    i2c->CR1 = I2C_CR1_PE;
    return RT_EOK;
}

/* False if a NACK or the timeout comes first. */
static rt_bool_t await_flag(struct stm32_i2c *controller, rt_uint32_t flag)
{
    rt_tick_t start = rt_tick_get();

    while (!(controller->i2c->SR1 & (flag | I2C_SR1_AF)))
    {
        if (rt_tick_get() - start > controller->bus.timeout)
        {
            return RT_FALSE;
        }
    }
    return !(controller->i2c->SR1 & I2C_SR1_AF);
}

/* Leaves ADDR set, which holds the clock until SR2 is read. */
static rt_bool_t send_address(struct stm32_i2c *controller, const struct rt_i2c_msg *message)
{
    if (!await_flag(controller, I2C_SR1_SB))
    {
        return RT_FALSE;
    }
    if ((message->flags & RT_I2C_RD) && message->len >= 2)
    {
        /* POS makes the ACK bit speak for the byte after the one being received. */
        controller->i2c->CR1 |= message->len == 2 ? I2C_CR1_ACK | I2C_CR1_POS : I2C_CR1_ACK;
    }
    controller->i2c->DR = message->addr << 1 | (message->flags & RT_I2C_RD);
    return await_flag(controller, I2C_SR1_ADDR);
}

/* `ending` is the START or STOP that follows the message, if any. */
static rt_bool_t send_bytes(struct stm32_i2c *controller, const struct rt_i2c_msg *message,
                            rt_uint32_t ending)
{
    (void)controller->i2c->SR2;
    for (int index = 0; index < message->len; index++)
    {
        controller->i2c->DR = message->buf[index];
        if (!await_flag(controller, I2C_SR1_BTF))
        {
            return RT_FALSE;
        }
    }
    controller->i2c->CR1 |= ending;
    return RT_TRUE;
}

/* The controller runs two bytes ahead of DR, so the final NACK and the ending have to be ordered
 * early, and how early depends on the length. */
static rt_bool_t receive_bytes(struct stm32_i2c *controller, const struct rt_i2c_msg *message,
                               rt_uint32_t ending)
{
    I2C_TypeDef *i2c = controller->i2c;

    /* Reading SR2 lets the first byte start, and the order must be there before it ends. */
    rt_base_t level = rt_hw_interrupt_disable();
    (void)i2c->SR2;
    if (message->len <= 2)
    {
        i2c->CR1 = (i2c->CR1 & ~I2C_CR1_ACK) | (message->len == 1 ? ending : 0);
    }
    rt_hw_interrupt_enable(level);

    for (int index = 0; index < message->len; index++)
    {
        int remaining = message->len - index;
        /* BTF means that two bytes wait and the clock is held, so there is no hurry. */
        if (!await_flag(controller, remaining == 2 || remaining == 3 ? I2C_SR1_BTF : I2C_SR1_RXNE))
        {
            return RT_FALSE;
        }
        if (remaining == 3)
        {
            i2c->CR1 &= ~I2C_CR1_ACK;
        }
        if (remaining == 2)
        {
            i2c->CR1 = (i2c->CR1 & ~I2C_CR1_POS) | ending;
        }
        message->buf[index] = i2c->DR;
    }
    return RT_TRUE;
}

static rt_bool_t transfer_message(struct stm32_i2c *controller, const struct rt_i2c_msg *message,
                                  rt_uint32_t ending)
{
    rt_bool_t addressed = !(message->flags & RT_I2C_NO_START);

    if (message->flags & UNSUPPORTED_FLAGS)
    {
        return RT_FALSE;
    }
    if (message->flags & RT_I2C_RD)
    {
        return addressed && message->len > 0 && send_address(controller, message) &&
               receive_bytes(controller, message, ending);
    }
    return (!addressed || send_address(controller, message)) &&
           send_bytes(controller, message, ending);
}

static rt_uint32_t start_for(const struct rt_i2c_msg *message)
{
    return message->flags & RT_I2C_NO_START ? 0 : I2C_CR1_START;
}

static rt_size_t stm32_i2c_xfer(struct rt_i2c_bus_device *bus, struct rt_i2c_msg msgs[],
                                rt_uint32_t num)
{
    struct stm32_i2c *controller = (struct stm32_i2c *)bus;
    I2C_TypeDef *i2c = controller->i2c;
    rt_uint32_t stop = msgs[num - 1].flags & RT_I2C_NO_STOP ? 0 : I2C_CR1_STOP;
    rt_size_t done = 0;

    i2c->CR1 = I2C_CR1_PE | start_for(&msgs[0]);
    while (done < num && transfer_message(controller, &msgs[done],
                                          done + 1 < num ? start_for(&msgs[done + 1]) : stop))
    {
        done++;
    }
    if (done < num)
    {
        i2c->SR1 = 0;
        i2c->CR1 = I2C_CR1_PE | I2C_CR1_STOP;
    }

    rt_tick_t start = rt_tick_get();
    while ((i2c->CR1 & I2C_CR1_STOP) && rt_tick_get() - start <= bus->timeout)
    {
    }
    return done;
}

static void register_controller(struct stm32_i2c *controller, const char *name)
{
    static const struct rt_i2c_bus_device_ops ops = {.master_xfer = stm32_i2c_xfer};

    controller->bus.ops = &ops;
    controller->bus.parent.init = stm32_i2c_init;
    rt_i2c_bus_device_register(&controller->bus, name);
}

static int stm32_i2c_register(void)
{
    static struct stm32_i2c i2c1 = {.i2c = I2C1, .scl_pin = GET_PIN(B, 6)};
    static struct stm32_i2c i2c2 = {.i2c = I2C2, .scl_pin = GET_PIN(B, 10)};

    register_controller(&i2c1, "i2c1");
    register_controller(&i2c2, "i2c2");
    return RT_EOK;
}
INIT_BOARD_EXPORT(stm32_i2c_register);

#endif
