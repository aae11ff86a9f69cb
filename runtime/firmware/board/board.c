/* Clocks, the tick, the heap and the console. */
#include <board.h>

#define CORE_CLOCK 72000000UL
#define PLL_FACTOR (CORE_CLOCK / HSE_VALUE)
#define LARGEST_PLL_FACTOR 16
#define APB2_BASE 0x40010000UL
#define PERIPHERAL_SIZE 0x400

_Static_assert(PLL_FACTOR >= 2 && PLL_FACTOR <= LARGEST_PLL_FACTOR,
               "the PLL cannot work from this HSE_VALUE");

/* From the linker script. */
extern char _heap_start[];

/* RT_NULL if usart.c is replaced by a driver that starts from INIT_BOARD_EXPORT instead. */
RT_WEAK void rt_hw_usart_init(void);

uint32_t SystemCoreClock = HSE_VALUE * PLL_FACTOR;

RT_WEAK void SystemInit(void)
{
    RCC->CR |= RCC_CR_HSEON;
    while (!(RCC->CR & RCC_CR_HSERDY))
    {
    }
    FLASH->ACR = FLASH_ACR_PRFTBE | FLASH_ACR_LATENCY_2;

    /* APB1 may run at 36 MHz at most, and the ADCs at 14. */
    RCC->CFGR = RCC_CFGR_PLLSRC | (PLL_FACTOR - 2) << RCC_CFGR_PLLMULL_Pos | RCC_CFGR_PPRE1_DIV2 |
                RCC_CFGR_ADCPRE_DIV6;
    RCC->CR |= RCC_CR_PLLON;
    while (!(RCC->CR & RCC_CR_PLLRDY))
    {
    }
    RCC->CFGR |= RCC_CFGR_SW_PLL;
    while ((RCC->CFGR & RCC_CFGR_SWS) != RCC_CFGR_SWS_PLL)
    {
    }
}

static uint32_t pll_clock(uint32_t config)
{
    uint32_t crystal = config & RCC_CFGR_PLLXTPRE ? HSE_VALUE / 2 : HSE_VALUE;
    uint32_t input = config & RCC_CFGR_PLLSRC ? crystal : HSI_VALUE / 2;
    uint32_t factor = ((config & RCC_CFGR_PLLMULL) >> RCC_CFGR_PLLMULL_Pos) + 2;

    return input * (factor < LARGEST_PLL_FACTOR ? factor : LARGEST_PLL_FACTOR);
}

RT_WEAK void SystemCoreClockUpdate(void)
{
    static const uint16_t hpre_dividers[] = {1, 1, 1, 1,  1,  1,   1,   1,
                                             2, 4, 8, 16, 64, 128, 256, 512};
    uint32_t config = RCC->CFGR;
    uint32_t source = config & RCC_CFGR_SWS;
    uint32_t oscillator = source == RCC_CFGR_SWS_HSE ? HSE_VALUE : HSI_VALUE;
    uint32_t clock = source == RCC_CFGR_SWS_PLL ? pll_clock(config) : oscillator;

    SystemCoreClock = clock / hpre_dividers[(config & RCC_CFGR_HPRE) >> RCC_CFGR_HPRE_Pos];
}

void stm32_modify(volatile uint32_t *reg, uint32_t clear, uint32_t set)
{
    rt_base_t level = rt_hw_interrupt_disable();
    *reg = (*reg & ~clear) | set;
    rt_hw_interrupt_enable(level);
}

rt_uint32_t stm32_bus_clock(const volatile void *peripheral)
{
    return (rt_ubase_t)peripheral >= APB2_BASE ? SystemCoreClock : SystemCoreClock / 2;
}

/* On both buses, the enable bits come in the order of the peripherals' addresses. */
void stm32_clock_enable(const volatile void *peripheral)
{
    rt_ubase_t address = (rt_ubase_t)peripheral;

    if (address >= APB2_BASE)
    {
        stm32_modify(&RCC->APB2ENR, 0, 1UL << (address - APB2_BASE) / PERIPHERAL_SIZE);
    }
    else
    {
        stm32_modify(&RCC->APB1ENR, 0, 1UL << (address - PERIPH_BASE) / PERIPHERAL_SIZE);
    }
}

GPIO_TypeDef *stm32_pin_port(rt_base_t pin)
{
    return (GPIO_TypeDef *)(GPIOA_BASE + pin / PINS_PER_PORT * PERIPHERAL_SIZE);
}

void stm32_pin_setup(rt_base_t pin, enum stm32_pin_config config, rt_bool_t level)
{
    GPIO_TypeDef *port = stm32_pin_port(pin);
    int index = pin % PINS_PER_PORT;
    int shift = index % 8 * 4;

    stm32_clock_enable(port);
    port->BSRR = level ? GPIO_BSRR_BS0 << index : GPIO_BSRR_BR0 << index;
    stm32_modify(index < 8 ? &port->CRL : &port->CRH, 0xFUL << shift, (uint32_t)config << shift);
}

/* The chip tells the size of its flash, and the RAM follows from that. */
static rt_size_t ram_kilobytes(void)
{
    rt_uint16_t flash_kilobytes = HWREG16(FLASHSIZE_BASE);

    if (flash_kilobytes <= 128)
    {
        return 20;
    }
    if (flash_kilobytes <= 256)
    {
        return 48;
    }
    return flash_kilobytes <= 512 ? 64 : 96;
}

RT_WEAK void SysTick_Handler(void)
{
    rt_interrupt_enter();
    rt_tick_increase();
    rt_interrupt_leave();
}

/* Counts SysTick's cycles, so it works with interrupts off too. */
RT_WEAK void rt_hw_us_delay(rt_uint32_t us)
{
    rt_int64_t remaining = (rt_int64_t)us * (SystemCoreClock / 1000000);
    rt_uint32_t before = SysTick->VAL;

    while (remaining > 0)
    {
        rt_uint32_t now = SysTick->VAL;
        remaining -= now <= before ? before - now : before + SysTick->LOAD + 1 - now;
        before = now;
    }
}

RT_WEAK void rt_hw_board_init(void)
{
    SysTick_Config(SystemCoreClock / RT_TICK_PER_SECOND);
    rt_system_heap_init(_heap_start, (void *)(SRAM_BASE + ram_kilobytes() * 1024));
    if (rt_hw_usart_init != RT_NULL)
    {
        rt_hw_usart_init();
    }
    rt_console_set_device(RT_CONSOLE_DEVICE_NAME);
    rt_components_board_init();
    if (rt_console_get_device() == RT_NULL)
    {
        /* One of those functions may have registered the console's port. */
        rt_console_set_device(RT_CONSOLE_DEVICE_NAME);
    }
}
