/* The STM32F10x's pins. Pins with the same index share one interrupt line, whatever their port. */
#include "drv_gpio.h"

#ifdef RT_USING_PIN

#define PIN_COUNT (GET_PIN(G, 15) + 1)
#define PIN_IRQ_PRIORITY 5
#define LINE_OF(pin) ((pin) % PINS_PER_PORT)
#define BIT_OF(pin) (1UL << LINE_OF(pin))

/* A line is free while it has no handler. */
static struct rt_pin_irq_hdr lines[PINS_PER_PORT];

static rt_bool_t exists(rt_base_t pin)
{
    return pin >= 0 && pin < PIN_COUNT;
}

static int stm32_pin_read(rt_device_t dev, rt_base_t pin)
{
    RT_UNUSED(dev);
    return exists(pin) && (stm32_pin_port(pin)->IDR & BIT_OF(pin)) ? PIN_HIGH : PIN_LOW;
}

static void stm32_pin_write(rt_device_t dev, rt_base_t pin, rt_base_t value)
{
    RT_UNUSED(dev);
    if (exists(pin))
    {
        /* Code often sets the level first, so that the pin does not glitch when it turns output. */
        stm32_clock_enable(stm32_pin_port(pin));
        stm32_pin_port(pin)->BSRR = value ? BIT_OF(pin) : BIT_OF(pin) << PINS_PER_PORT;
    }
}

static void stm32_pin_mode(rt_device_t dev, rt_base_t pin, rt_base_t mode)
{
    RT_UNUSED(dev);
    if (!exists(pin))
    {
        return;
    }
    stm32_clock_enable(stm32_pin_port(pin));
    rt_bool_t level = (stm32_pin_port(pin)->ODR & BIT_OF(pin)) != 0;

    switch (mode)
    {
    case PIN_MODE_OUTPUT:
        stm32_pin_setup(pin, STM32_PIN_OUTPUT, level);
        break;
    case PIN_MODE_OUTPUT_OD:
        stm32_pin_setup(pin, STM32_PIN_OPEN_DRAIN, level);
        break;
    case PIN_MODE_INPUT:
        stm32_pin_setup(pin, STM32_PIN_FLOATING, level);
        break;
    case PIN_MODE_INPUT_PULLUP:
    case PIN_MODE_INPUT_PULLDOWN:
        stm32_pin_setup(pin, STM32_PIN_PULLED, mode == PIN_MODE_INPUT_PULLUP);
        break;
    }
}

static rt_bool_t owns_line(rt_base_t pin)
{
    return exists(pin) && lines[LINE_OF(pin)].hdr != RT_NULL && lines[LINE_OF(pin)].pin == pin;
}

static rt_err_t stm32_pin_attach_irq(rt_device_t dev, rt_int32_t pin, rt_uint32_t mode,
                                     void (*hdr)(void *args), void *args)
{
    RT_UNUSED(dev);
    /* EXTI knows edges, but not levels. */
    if (!exists(pin) || hdr == RT_NULL || mode > PIN_IRQ_MODE_RISING_FALLING)
    {
        return -RT_EINVAL;
    }
    struct rt_pin_irq_hdr *line = &lines[LINE_OF(pin)];
    if (line->hdr != RT_NULL)
    {
        rt_bool_t same =
            line->pin == pin && line->mode == mode && line->hdr == hdr && line->args == args;
        return same ? RT_EOK : -RT_EBUSY;
    }
    line->pin = pin;
    line->mode = mode;
    line->args = args;
    line->hdr = hdr;
    return RT_EOK;
}

static IRQn_Type irq_of(int line)
{
    if (line <= 4)
    {
        return EXTI0_IRQn + line;
    }
    return line <= 9 ? EXTI9_5_IRQn : EXTI15_10_IRQn;
}

static rt_err_t stm32_pin_irq_enable(rt_device_t dev, rt_base_t pin, rt_uint32_t enabled)
{
    RT_UNUSED(dev);
    if (!owns_line(pin))
    {
        return -RT_ENOSYS;
    }
    int line = LINE_OF(pin);
    int shift = line % 4 * 4;
    rt_uint32_t bit = enabled ? BIT_OF(pin) : 0;

    stm32_clock_enable(stm32_pin_port(pin));
    stm32_clock_enable(AFIO);
    stm32_modify(&AFIO->EXTICR[line / 4], 0xFUL << shift, pin / PINS_PER_PORT << shift);
    stm32_modify(&EXTI->RTSR, BIT_OF(pin), lines[line].mode != PIN_IRQ_MODE_FALLING ? bit : 0);
    stm32_modify(&EXTI->FTSR, BIT_OF(pin), lines[line].mode != PIN_IRQ_MODE_RISING ? bit : 0);
    EXTI->PR = BIT_OF(pin);
    stm32_modify(&EXTI->IMR, BIT_OF(pin), bit);
    NVIC_SetPriority(irq_of(line), PIN_IRQ_PRIORITY);
    NVIC_EnableIRQ(irq_of(line));
    return RT_EOK;
}

static rt_err_t stm32_pin_detach_irq(rt_device_t dev, rt_int32_t pin)
{
    if (owns_line(pin))
    {
        stm32_pin_irq_enable(dev, pin, PIN_IRQ_DISABLE);
        lines[LINE_OF(pin)].hdr = RT_NULL;
    }
    return RT_EOK;
}

static rt_base_t stm32_pin_get(const char *name)
{
    if (name[0] != 'P' || name[1] < 'A' || name[1] > 'G')
    {
        return -RT_EINVAL;
    }
    const char *digit = name[2] == '.' ? &name[3] : &name[2];
    int index = 0;
    do
    {
        index = index * 10 + *digit - '0';
        if (*digit < '0' || *digit > '9' || index >= PINS_PER_PORT)
        {
            return -RT_EINVAL;
        }
    } while (*++digit != '\0');
    return (name[1] - 'A') * PINS_PER_PORT + index;
}

static void handle_lines(int first, int last)
{
    rt_interrupt_enter();
    for (int line = first; line <= last; line++)
    {
        if (EXTI->PR & EXTI->IMR & 1UL << line)
        {
            /* Cleared first, so that an edge during the callback is not lost. */
            EXTI->PR = 1UL << line;
            if (lines[line].hdr != RT_NULL)
            {
                lines[line].hdr(lines[line].args);
            }
        }
    }
    rt_interrupt_leave();
}

RT_WEAK void EXTI0_IRQHandler(void)
{
    handle_lines(0, 0);
}

RT_WEAK void EXTI1_IRQHandler(void)
{
    handle_lines(1, 1);
}

RT_WEAK void EXTI2_IRQHandler(void)
{
    handle_lines(2, 2);
}

RT_WEAK void EXTI3_IRQHandler(void)
{
    handle_lines(3, 3);
}

RT_WEAK void EXTI4_IRQHandler(void)
{
    handle_lines(4, 4);
}

RT_WEAK void EXTI9_5_IRQHandler(void)
{
    handle_lines(5, 9);
}

RT_WEAK void EXTI15_10_IRQHandler(void)
{
    handle_lines(10, 15);
}

static const struct rt_pin_ops stm32_pin_ops = {
    .pin_mode = stm32_pin_mode,
    .pin_write = stm32_pin_write,
    .pin_read = stm32_pin_read,
    .pin_attach_irq = stm32_pin_attach_irq,
    .pin_detach_irq = stm32_pin_detach_irq,
    .pin_irq_enable = stm32_pin_irq_enable,
    .pin_get = stm32_pin_get,
};

static int stm32_pin_register(void)
{
    return rt_device_pin_register("pin", &stm32_pin_ops, RT_NULL);
}
INIT_BOARD_EXPORT(stm32_pin_register);

#endif
