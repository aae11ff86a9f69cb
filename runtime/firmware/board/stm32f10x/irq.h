/* The interrupts. Include stm32f10x.h, not this. */
#ifndef STM32F10X_IRQ_H
#define STM32F10X_IRQ_H

/* In the order of the vector table. NAME gives both NAME_IRQn and NAME_IRQHandler. */
/* clang-format off */
#define FOR_EACH_IRQ(DO) \
    DO(WWDG) DO(PVD) DO(TAMPER) DO(RTC) DO(FLASH) \
    DO(RCC) DO(EXTI0) DO(EXTI1) DO(EXTI2) DO(EXTI3) \
    DO(EXTI4) DO(DMA1_Channel1) DO(DMA1_Channel2) DO(DMA1_Channel3) DO(DMA1_Channel4) \
    DO(DMA1_Channel5) DO(DMA1_Channel6) DO(DMA1_Channel7) DO(ADC1_2) DO(USB_HP_CAN1_TX) \
    DO(USB_LP_CAN1_RX0) DO(CAN1_RX1) DO(CAN1_SCE) DO(EXTI9_5) DO(TIM1_BRK) \
    DO(TIM1_UP) DO(TIM1_TRG_COM) DO(TIM1_CC) DO(TIM2) DO(TIM3) \
    DO(TIM4) DO(I2C1_EV) DO(I2C1_ER) DO(I2C2_EV) DO(I2C2_ER) \
    DO(SPI1) DO(SPI2) DO(USART1) DO(USART2) DO(USART3) \
    DO(EXTI15_10) DO(RTCAlarm) DO(USBWakeUp) DO(TIM8_BRK) DO(TIM8_UP) \
    DO(TIM8_TRG_COM) DO(TIM8_CC) DO(ADC3) DO(FSMC) DO(SDIO) \
    DO(TIM5) DO(SPI3) DO(UART4) DO(UART5) DO(TIM6) \
    DO(TIM7) DO(DMA2_Channel1) DO(DMA2_Channel2) DO(DMA2_Channel3) DO(DMA2_Channel4_5)
/* clang-format on */

#define IRQ_NUMBER(name) name##_IRQn,

typedef enum
{
    NonMaskableInt_IRQn = -14,
    HardFault_IRQn = -13,
    MemoryManagement_IRQn = -12,
    BusFault_IRQn = -11,
    UsageFault_IRQn = -10,
    SVCall_IRQn = -5,
    DebugMonitor_IRQn = -4,
    PendSV_IRQn = -2,
    SysTick_IRQn = -1,
    FOR_EACH_IRQ(IRQ_NUMBER)
} IRQn_Type;

#endif
