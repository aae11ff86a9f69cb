/* The STM32F10x's SPI controllers, as polled masters. A controller and its pins are left alone
 * until a device on it is used. */
#include "drv_spi.h"

#ifdef RT_USING_SPI

#define SLOWEST_PRESCALER 7

struct stm32_spi
{
    struct rt_spi_bus bus;
    SPI_TypeDef *spi;
    rt_base_t sck_pin; /* MISO and MOSI are the next two */
};

/* The prescaler that gives the fastest clock within `max_hz`. It divides by 2, 4, ... 256. */
static rt_uint32_t prescaler_for(SPI_TypeDef *spi, rt_uint32_t max_hz)
{
    rt_uint32_t prescaler = 0;

    while (prescaler < SLOWEST_PRESCALER && stm32_bus_clock(spi) >> (prescaler + 1) > max_hz)
    {
        prescaler++;
    }
    return prescaler;
}

static rt_err_t stm32_spi_configure(struct rt_spi_device *device, struct rt_spi_configuration *cfg)
{
    struct stm32_spi *controller = (struct stm32_spi *)device->bus;
    SPI_TypeDef *spi = controller->spi;

    if ((cfg->data_width != 8 && cfg->data_width != 16) ||
        (cfg->mode & (RT_SPI_SLAVE | RT_SPI_3WIRE)))
    {
        return -RT_EINVAL;
    }
    stm32_clock_enable(spi);
    stm32_pin_setup(controller->sck_pin, STM32_PIN_ALTERNATE, RT_FALSE);
    stm32_pin_setup(controller->sck_pin + 1, STM32_PIN_PULLED, RT_TRUE);
    stm32_pin_setup(controller->sck_pin + 2, STM32_PIN_ALTERNATE, RT_TRUE);

    /* Chip selects are plain pins, so the controller's own is held inactive by software. */
    rt_uint32_t control = SPI_CR1_MSTR | SPI_CR1_SSM | SPI_CR1_SSI;
    control |= prescaler_for(spi, cfg->max_hz) << SPI_CR1_BR_Pos;
    control |= cfg->mode & RT_SPI_CPHA ? SPI_CR1_CPHA : 0;
    control |= cfg->mode & RT_SPI_CPOL ? SPI_CR1_CPOL : 0;
    control |= cfg->mode & RT_SPI_MSB ? 0 : SPI_CR1_LSBFIRST;
    control |= cfg->data_width == 16 ? SPI_CR1_DFF : 0;

    /* The format may change only while the controller is off. */
    spi->CR1 &= ~SPI_CR1_SPE;
    spi->CR1 = control;
    spi->CR1 = control | SPI_CR1_SPE;
    return RT_EOK;
}

static void select_chip(struct rt_spi_device *device, rt_bool_t selected)
{
    const struct stm32_hw_spi_cs *cs = device->parent.user_data;
    rt_bool_t high = device->config.mode & RT_SPI_CS_HIGH ? selected : !selected;

    if (cs != RT_NULL && !(device->config.mode & RT_SPI_NO_CS))
    {
        cs->GPIOx->BSRR = (uint32_t)cs->GPIO_Pin << (high ? 0 : PINS_PER_PORT);
    }
}

static rt_uint32_t stm32_spi_xfer(struct rt_spi_device *device, struct rt_spi_message *message)
{
    SPI_TypeDef *spi = ((struct stm32_spi *)device->bus)->spi;
    rt_size_t word_size = device->config.data_width / 8;

    if (message->cs_take)
    {
        select_chip(device, RT_TRUE);
    }
    for (rt_size_t offset = 0; offset < message->length * word_size; offset += word_size)
    {
        rt_uint16_t word = RT_UINT16_MAX;
        if (message->send_buf != RT_NULL)
        {
            rt_memcpy(&word, (const rt_uint8_t *)message->send_buf + offset, word_size);
        }
        /* One word at a time, so no interrupt can make the receiver overrun. */
        spi->DR = word;
        while (!(spi->SR & SPI_SR_RXNE))
        {
        }
        word = spi->DR;
        if (message->recv_buf != RT_NULL)
        {
            rt_memcpy((rt_uint8_t *)message->recv_buf + offset, &word, word_size);
        }
    }
    while (spi->SR & SPI_SR_BSY)
    {
    }
    if (message->cs_release)
    {
        select_chip(device, RT_FALSE);
    }
    return message->length;
}

rt_err_t rt_hw_spi_device_attach(const char *bus_name, const char *device_name,
                                 GPIO_TypeDef *cs_gpiox, uint16_t cs_gpio_pin)
{
    struct
    {
        struct rt_spi_device device;
        struct stm32_hw_spi_cs cs;
    } *attached = rt_malloc(sizeof(*attached));
    if (attached == RT_NULL)
    {
        return -RT_ENOMEM;
    }
    attached->cs.GPIOx = cs_gpiox;
    attached->cs.GPIO_Pin = cs_gpio_pin;

    struct stm32_hw_spi_cs *cs = cs_gpiox != RT_NULL && cs_gpio_pin != 0 ? &attached->cs : RT_NULL;
    rt_err_t result = rt_spi_bus_attach_device(&attached->device, device_name, bus_name, cs);
    if (result != RT_EOK)
    {
        rt_free(attached);
        return result;
    }
    if (cs != RT_NULL)
    {
        stm32_pin_setup(PIN_NUMBER(cs_gpiox, __rt_ffs(cs_gpio_pin) - 1), STM32_PIN_OUTPUT, RT_TRUE);
    }
    return RT_EOK;
}

rt_err_t rt_hw_spi_device_attach_pin(const char *bus_name, const char *device_name,
                                     rt_base_t cs_pin)
{
    if (cs_pin == PIN_NONE)
    {
        return rt_hw_spi_device_attach(bus_name, device_name, RT_NULL, 0);
    }
    return rt_hw_spi_device_attach(bus_name, device_name, stm32_pin_port(cs_pin),
                                   1 << cs_pin % PINS_PER_PORT);
}

static int stm32_spi_register(void)
{
    static const struct rt_spi_ops ops = {stm32_spi_configure, stm32_spi_xfer};
    static struct stm32_spi spi1 = {.spi = SPI1, .sck_pin = GET_PIN(A, 5)};
    static struct stm32_spi spi2 = {.spi = SPI2, .sck_pin = GET_PIN(B, 13)};

    rt_spi_bus_register(&spi1.bus, "spi1", &ops);
    return rt_spi_bus_register(&spi2.bus, "spi2", &ops);
}
INIT_BOARD_EXPORT(stm32_spi_register);

#endif
