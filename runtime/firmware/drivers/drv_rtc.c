/* The STM32F10x's real-time clock: a 32-bit count of seconds, run by the 32768 Hz crystal. It is in
 * the backup domain, so it keeps going through a reset. */
#include <board.h>
#include <rtdevice.h>
#include "../kernel/internal.h"

#ifdef RT_USING_RTC

#define CRYSTAL_HZ 32768
#define LONGEST_START_MS 5000

static void await_last_write(void)
{
    while (!(RTC->CRL & RTC_CRL_RTOFF))
    {
    }
}

/* The prescaler and the counter are each two 16-bit registers, written in configuration mode. */
static void write_pair(volatile uint32_t *high, volatile uint32_t *low, rt_uint32_t value)
{
    await_last_write();
    RTC->CRL |= RTC_CRL_CNF;
    *high = value >> 16;
    *low = value & RT_UINT16_MAX;
    RTC->CRL &= ~RTC_CRL_CNF;
    await_last_write();
}

static rt_uint32_t read_counter(void)
{
    rt_uint32_t high;
    rt_uint32_t low;

    /* The low half may wrap between the two reads. */
    do
    {
        high = RTC->CNTH;
        low = RTC->CNTL;
    } while (high != RTC->CNTH);
    return high << 16 | low;
}

/* This takes seconds, so other threads get to run meanwhile. */
static rt_bool_t start_crystal(void)
{
    rt_tick_t start = rt_tick_get();

    RCC->BDCR |= RCC_BDCR_LSEON;
    while (!(RCC->BDCR & RCC_BDCR_LSERDY))
    {
        if (rt_tick_get() - start > rt_tick_from_millisecond(LONGEST_START_MS))
        {
            return RT_FALSE;
        }
        if (rt_can_wait(__get_PRIMASK()))
        {
            rt_thread_delay(1);
        }
    }
    return RT_TRUE;
}

static rt_err_t stm32_rtc_init(rt_device_t dev)
{
    RT_UNUSED(dev);
    stm32_clock_enable(PWR);
    stm32_clock_enable(BKP);
    PWR->CR |= PWR_CR_DBP;

    rt_bool_t was_running = (RCC->BDCR & RCC_BDCR_RTCEN) != 0;
    if (!was_running)
    {
        if (!start_crystal())
        {
            return -RT_ETIMEOUT;
        }
        RCC->BDCR |= RCC_BDCR_RTCSEL_LSE | RCC_BDCR_RTCEN;
    }

    /* The registers show stale values until they have been synchronised. */
    RTC->CRL &= ~RTC_CRL_RSF;
    while (!(RTC->CRL & RTC_CRL_RSF))
    {
    }
    if (!was_running)
    {
        write_pair(&RTC->PRLH, &RTC->PRLL, CRYSTAL_HZ - 1);
    }
    return RT_EOK;
}

static rt_err_t stm32_rtc_control(rt_device_t dev, int cmd, void *args)
{
    time_t *seconds = args;

    if (cmd != RT_DEVICE_CTRL_RTC_GET_TIME && cmd != RT_DEVICE_CTRL_RTC_SET_TIME)
    {
        return -RT_ENOSYS;
    }
    /* The clock is commonly used without being opened. */
    rt_err_t result = seconds != RT_NULL ? rt_device_init(dev) : -RT_EINVAL;
    if (result != RT_EOK)
    {
        return result;
    }
    if (cmd == RT_DEVICE_CTRL_RTC_GET_TIME)
    {
        *seconds = read_counter();
    }
    else
    {
        write_pair(&RTC->CNTH, &RTC->CNTL, *seconds);
    }
    return RT_EOK;
}

static int stm32_rtc_register(void)
{
    static struct rt_device rtc;

    rtc.type = RT_Device_Class_RTC;
    rtc.init = stm32_rtc_init;
    rtc.control = stm32_rtc_control;
    return rt_device_register(&rtc, "rtc", RT_DEVICE_FLAG_RDWR);
}
INIT_BOARD_EXPORT(stm32_rtc_register);

#endif
