/* TIM2 to TIM4, as "timer2" to "timer4". A timer is left alone until it is opened. */
#include <board.h>
#include <rtdevice.h>

#ifdef RT_USING_HWTIMER

#define TIMER_IRQ_PRIORITY 3
/* The counter stands still if it reloads at 0. */
#define FEWEST_COUNTS 2

struct stm32_hwtimer
{
    rt_hwtimer_t timer;
    TIM_TypeDef *tim;
    IRQn_Type irq;
};

static TIM_TypeDef *registers_of(rt_hwtimer_t *timer)
{
    return ((struct stm32_hwtimer *)timer)->tim;
}

static void stm32_timer_stop(rt_hwtimer_t *timer)
{
    registers_of(timer)->CR1 = TIM_CR1_URS;
    registers_of(timer)->SR = 0;
}

static void stm32_timer_init(rt_hwtimer_t *timer, rt_uint32_t state)
{
    struct stm32_hwtimer *hwtimer = (struct stm32_hwtimer *)timer;

    stm32_clock_enable(hwtimer->tim);
    stm32_timer_stop(timer);
    hwtimer->tim->DIER = state ? TIM_DIER_UIE : 0;
    NVIC_SetPriority(hwtimer->irq, TIMER_IRQ_PRIORITY);
    NVIC_EnableIRQ(hwtimer->irq);
}

static rt_err_t stm32_timer_start(rt_hwtimer_t *timer, rt_uint32_t cnt, rt_hwtimer_mode_t mode)
{
    TIM_TypeDef *tim = registers_of(timer);

    tim->ARR = (cnt > FEWEST_COUNTS ? cnt : FEWEST_COUNTS) - 1;
    /* An update zeroes the counter and loads the prescaler. With URS it raises no interrupt. */
    tim->EGR = TIM_EGR_UG;
    tim->CR1 = TIM_CR1_URS | TIM_CR1_CEN | (mode == HWTIMER_MODE_ONESHOT ? TIM_CR1_OPM : 0);
    return RT_EOK;
}

static rt_uint32_t stm32_timer_count_get(rt_hwtimer_t *timer)
{
    return registers_of(timer)->CNT;
}

static rt_err_t stm32_timer_control(rt_hwtimer_t *timer, rt_uint32_t cmd, void *args)
{
    if (cmd != HWTIMER_CTRL_FREQ_SET)
    {
        return -RT_ENOSYS;
    }
    /* The timers of a divided bus run at twice its clock, which here is the core's. */
    rt_uint32_t freq = *(rt_uint32_t *)args;
    registers_of(timer)->PSC = (SystemCoreClock + freq / 2) / freq - 1;
    return RT_EOK;
}

static void handle_update(struct stm32_hwtimer *hwtimer)
{
    rt_interrupt_enter();
    if (hwtimer->tim->SR & TIM_SR_UIF)
    {
        hwtimer->tim->SR = 0;
        rt_device_hwtimer_isr(&hwtimer->timer);
    }
    rt_interrupt_leave();
}

static struct stm32_hwtimer timer2 = {.tim = TIM2, .irq = TIM2_IRQn};
static struct stm32_hwtimer timer3 = {.tim = TIM3, .irq = TIM3_IRQn};
static struct stm32_hwtimer timer4 = {.tim = TIM4, .irq = TIM4_IRQn};

RT_WEAK void TIM2_IRQHandler(void)
{
    handle_update(&timer2);
}

RT_WEAK void TIM3_IRQHandler(void)
{
    handle_update(&timer3);
}

RT_WEAK void TIM4_IRQHandler(void)
{
    handle_update(&timer4);
}

static void register_timer(struct stm32_hwtimer *hwtimer, const char *name)
{
    static const struct rt_hwtimer_ops ops = {
        stm32_timer_init,      stm32_timer_start,   stm32_timer_stop,
        stm32_timer_count_get, stm32_timer_control,
    };
    static const struct rt_hwtimer_info info = {
        .maxfreq = 1000000,
        .minfreq = 2000,
        .maxcnt = RT_UINT16_MAX,
        .cntmode = HWTIMER_CNTMODE_UP,
    };

    hwtimer->timer.ops = &ops;
    hwtimer->timer.info = &info;
    rt_device_hwtimer_register(&hwtimer->timer, name, RT_NULL);
}

static int stm32_hwtimer_register(void)
{
    register_timer(&timer2, "timer2");
    register_timer(&timer3, "timer3");
    register_timer(&timer4, "timer4");
    return RT_EOK;
}
INIT_BOARD_EXPORT(stm32_hwtimer_register);

#endif
