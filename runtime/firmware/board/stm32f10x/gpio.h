/* General-purpose pins. Include stm32f10x.h, not this. */
#ifndef STM32F10X_GPIO_H
#define STM32F10X_GPIO_H

typedef struct
{
    __IO uint32_t CRL;
    __IO uint32_t CRH;
    __IO uint32_t IDR;
    __IO uint32_t ODR;
    __IO uint32_t BSRR;
    __IO uint32_t BRR;
    __IO uint32_t LCKR;
} GPIO_TypeDef;

#define GPIOA_BASE 0x40010800UL
#define GPIOA ((GPIO_TypeDef *)GPIOA_BASE)
#define GPIOB_BASE 0x40010C00UL
#define GPIOB ((GPIO_TypeDef *)GPIOB_BASE)
#define GPIOC_BASE 0x40011000UL
#define GPIOC ((GPIO_TypeDef *)GPIOC_BASE)
#define GPIOD_BASE 0x40011400UL
#define GPIOD ((GPIO_TypeDef *)GPIOD_BASE)
#define GPIOE_BASE 0x40011800UL
#define GPIOE ((GPIO_TypeDef *)GPIOE_BASE)
#define GPIOF_BASE 0x40011C00UL
#define GPIOF ((GPIO_TypeDef *)GPIOF_BASE)
#define GPIOG_BASE 0x40012000UL
#define GPIOG ((GPIO_TypeDef *)GPIOG_BASE)

#define GPIO_CRL_MODE0_Pos 0
#define GPIO_CRL_MODE0 (0x3UL << 0)
#define GPIO_CRL_MODE0_0 (1UL << 0)
#define GPIO_CRL_MODE0_1 (1UL << 1)
#define GPIO_CRL_CNF0_Pos 2
#define GPIO_CRL_CNF0 (0x3UL << 2)
#define GPIO_CRL_CNF0_0 (1UL << 2)
#define GPIO_CRL_CNF0_1 (1UL << 3)
#define GPIO_CRL_MODE1_Pos 4
#define GPIO_CRL_MODE1 (0x3UL << 4)
#define GPIO_CRL_MODE1_0 (1UL << 4)
#define GPIO_CRL_MODE1_1 (1UL << 5)
#define GPIO_CRL_CNF1_Pos 6
#define GPIO_CRL_CNF1 (0x3UL << 6)
#define GPIO_CRL_CNF1_0 (1UL << 6)
#define GPIO_CRL_CNF1_1 (1UL << 7)
#define GPIO_CRL_MODE2_Pos 8
#define GPIO_CRL_MODE2 (0x3UL << 8)
#define GPIO_CRL_MODE2_0 (1UL << 8)
#define GPIO_CRL_MODE2_1 (1UL << 9)
#define GPIO_CRL_CNF2_Pos 10
#define GPIO_CRL_CNF2 (0x3UL << 10)
#define GPIO_CRL_CNF2_0 (1UL << 10)
#define GPIO_CRL_CNF2_1 (1UL << 11)
#define GPIO_CRL_MODE3_Pos 12
#define GPIO_CRL_MODE3 (0x3UL << 12)
#define GPIO_CRL_MODE3_0 (1UL << 12)
#define GPIO_CRL_MODE3_1 (1UL << 13)
#define GPIO_CRL_CNF3_Pos 14
#define GPIO_CRL_CNF3 (0x3UL << 14)
#define GPIO_CRL_CNF3_0 (1UL << 14)
#define GPIO_CRL_CNF3_1 (1UL << 15)
#define GPIO_CRL_MODE4_Pos 16
#define GPIO_CRL_MODE4 (0x3UL << 16)
#define GPIO_CRL_MODE4_0 (1UL << 16)
#define GPIO_CRL_MODE4_1 (1UL << 17)
#define GPIO_CRL_CNF4_Pos 18
#define GPIO_CRL_CNF4 (0x3UL << 18)
#define GPIO_CRL_CNF4_0 (1UL << 18)
#define GPIO_CRL_CNF4_1 (1UL << 19)
#define GPIO_CRL_MODE5_Pos 20
#define GPIO_CRL_MODE5 (0x3UL << 20)
#define GPIO_CRL_MODE5_0 (1UL << 20)
#define GPIO_CRL_MODE5_1 (1UL << 21)
#define GPIO_CRL_CNF5_Pos 22
#define GPIO_CRL_CNF5 (0x3UL << 22)
#define GPIO_CRL_CNF5_0 (1UL << 22)
#define GPIO_CRL_CNF5_1 (1UL << 23)
#define GPIO_CRL_MODE6_Pos 24
#define GPIO_CRL_MODE6 (0x3UL << 24)
#define GPIO_CRL_MODE6_0 (1UL << 24)
#define GPIO_CRL_MODE6_1 (1UL << 25)
#define GPIO_CRL_CNF6_Pos 26
#define GPIO_CRL_CNF6 (0x3UL << 26)
#define GPIO_CRL_CNF6_0 (1UL << 26)
#define GPIO_CRL_CNF6_1 (1UL << 27)
#define GPIO_CRL_MODE7_Pos 28
#define GPIO_CRL_MODE7 (0x3UL << 28)
#define GPIO_CRL_MODE7_0 (1UL << 28)
#define GPIO_CRL_MODE7_1 (1UL << 29)
#define GPIO_CRL_CNF7_Pos 30
#define GPIO_CRL_CNF7 (0x3UL << 30)
#define GPIO_CRL_CNF7_0 (1UL << 30)
#define GPIO_CRL_CNF7_1 (1UL << 31)

#define GPIO_CRH_MODE8_Pos 0
#define GPIO_CRH_MODE8 (0x3UL << 0)
#define GPIO_CRH_MODE8_0 (1UL << 0)
#define GPIO_CRH_MODE8_1 (1UL << 1)
#define GPIO_CRH_CNF8_Pos 2
#define GPIO_CRH_CNF8 (0x3UL << 2)
#define GPIO_CRH_CNF8_0 (1UL << 2)
#define GPIO_CRH_CNF8_1 (1UL << 3)
#define GPIO_CRH_MODE9_Pos 4
#define GPIO_CRH_MODE9 (0x3UL << 4)
#define GPIO_CRH_MODE9_0 (1UL << 4)
#define GPIO_CRH_MODE9_1 (1UL << 5)
#define GPIO_CRH_CNF9_Pos 6
#define GPIO_CRH_CNF9 (0x3UL << 6)
#define GPIO_CRH_CNF9_0 (1UL << 6)
#define GPIO_CRH_CNF9_1 (1UL << 7)
#define GPIO_CRH_MODE10_Pos 8
#define GPIO_CRH_MODE10 (0x3UL << 8)
#define GPIO_CRH_MODE10_0 (1UL << 8)
#define GPIO_CRH_MODE10_1 (1UL << 9)
#define GPIO_CRH_CNF10_Pos 10
#define GPIO_CRH_CNF10 (0x3UL << 10)
#define GPIO_CRH_CNF10_0 (1UL << 10)
#define GPIO_CRH_CNF10_1 (1UL << 11)
#define GPIO_CRH_MODE11_Pos 12
#define GPIO_CRH_MODE11 (0x3UL << 12)
#define GPIO_CRH_MODE11_0 (1UL << 12)
#define GPIO_CRH_MODE11_1 (1UL << 13)
#define GPIO_CRH_CNF11_Pos 14
#define GPIO_CRH_CNF11 (0x3UL << 14)
#define GPIO_CRH_CNF11_0 (1UL << 14)
#define GPIO_CRH_CNF11_1 (1UL << 15)
#define GPIO_CRH_MODE12_Pos 16
#define GPIO_CRH_MODE12 (0x3UL << 16)
#define GPIO_CRH_MODE12_0 (1UL << 16)
#define GPIO_CRH_MODE12_1 (1UL << 17)
#define GPIO_CRH_CNF12_Pos 18
#define GPIO_CRH_CNF12 (0x3UL << 18)
#define GPIO_CRH_CNF12_0 (1UL << 18)
#define GPIO_CRH_CNF12_1 (1UL << 19)
#define GPIO_CRH_MODE13_Pos 20
#define GPIO_CRH_MODE13 (0x3UL << 20)
#define GPIO_CRH_MODE13_0 (1UL << 20)
#define GPIO_CRH_MODE13_1 (1UL << 21)
#define GPIO_CRH_CNF13_Pos 22
#define GPIO_CRH_CNF13 (0x3UL << 22)
#define GPIO_CRH_CNF13_0 (1UL << 22)
#define GPIO_CRH_CNF13_1 (1UL << 23)
#define GPIO_CRH_MODE14_Pos 24
#define GPIO_CRH_MODE14 (0x3UL << 24)
#define GPIO_CRH_MODE14_0 (1UL << 24)
#define GPIO_CRH_MODE14_1 (1UL << 25)
#define GPIO_CRH_CNF14_Pos 26
#define GPIO_CRH_CNF14 (0x3UL << 26)
#define GPIO_CRH_CNF14_0 (1UL << 26)
#define GPIO_CRH_CNF14_1 (1UL << 27)
#define GPIO_CRH_MODE15_Pos 28
#define GPIO_CRH_MODE15 (0x3UL << 28)
#define GPIO_CRH_MODE15_0 (1UL << 28)
#define GPIO_CRH_MODE15_1 (1UL << 29)
#define GPIO_CRH_CNF15_Pos 30
#define GPIO_CRH_CNF15 (0x3UL << 30)
#define GPIO_CRH_CNF15_0 (1UL << 30)
#define GPIO_CRH_CNF15_1 (1UL << 31)

#define GPIO_IDR_IDR0 (1UL << 0)
#define GPIO_IDR_IDR1 (1UL << 1)
#define GPIO_IDR_IDR2 (1UL << 2)
#define GPIO_IDR_IDR3 (1UL << 3)
#define GPIO_IDR_IDR4 (1UL << 4)
#define GPIO_IDR_IDR5 (1UL << 5)
#define GPIO_IDR_IDR6 (1UL << 6)
#define GPIO_IDR_IDR7 (1UL << 7)
#define GPIO_IDR_IDR8 (1UL << 8)
#define GPIO_IDR_IDR9 (1UL << 9)
#define GPIO_IDR_IDR10 (1UL << 10)
#define GPIO_IDR_IDR11 (1UL << 11)
#define GPIO_IDR_IDR12 (1UL << 12)
#define GPIO_IDR_IDR13 (1UL << 13)
#define GPIO_IDR_IDR14 (1UL << 14)
#define GPIO_IDR_IDR15 (1UL << 15)

#define GPIO_ODR_ODR0 (1UL << 0)
#define GPIO_ODR_ODR1 (1UL << 1)
#define GPIO_ODR_ODR2 (1UL << 2)
#define GPIO_ODR_ODR3 (1UL << 3)
#define GPIO_ODR_ODR4 (1UL << 4)
#define GPIO_ODR_ODR5 (1UL << 5)
#define GPIO_ODR_ODR6 (1UL << 6)
#define GPIO_ODR_ODR7 (1UL << 7)
#define GPIO_ODR_ODR8 (1UL << 8)
#define GPIO_ODR_ODR9 (1UL << 9)
#define GPIO_ODR_ODR10 (1UL << 10)
#define GPIO_ODR_ODR11 (1UL << 11)
#define GPIO_ODR_ODR12 (1UL << 12)
#define GPIO_ODR_ODR13 (1UL << 13)
#define GPIO_ODR_ODR14 (1UL << 14)
#define GPIO_ODR_ODR15 (1UL << 15)

#define GPIO_BSRR_BS0 (1UL << 0)
#define GPIO_BSRR_BS1 (1UL << 1)
#define GPIO_BSRR_BS2 (1UL << 2)
#define GPIO_BSRR_BS3 (1UL << 3)
#define GPIO_BSRR_BS4 (1UL << 4)
#define GPIO_BSRR_BS5 (1UL << 5)
#define GPIO_BSRR_BS6 (1UL << 6)
#define GPIO_BSRR_BS7 (1UL << 7)
#define GPIO_BSRR_BS8 (1UL << 8)
#define GPIO_BSRR_BS9 (1UL << 9)
#define GPIO_BSRR_BS10 (1UL << 10)
#define GPIO_BSRR_BS11 (1UL << 11)
#define GPIO_BSRR_BS12 (1UL << 12)
#define GPIO_BSRR_BS13 (1UL << 13)
#define GPIO_BSRR_BS14 (1UL << 14)
#define GPIO_BSRR_BS15 (1UL << 15)
#define GPIO_BSRR_BR0 (1UL << 16)
#define GPIO_BSRR_BR1 (1UL << 17)
#define GPIO_BSRR_BR2 (1UL << 18)
#define GPIO_BSRR_BR3 (1UL << 19)
#define GPIO_BSRR_BR4 (1UL << 20)
#define GPIO_BSRR_BR5 (1UL << 21)
#define GPIO_BSRR_BR6 (1UL << 22)
#define GPIO_BSRR_BR7 (1UL << 23)
#define GPIO_BSRR_BR8 (1UL << 24)
#define GPIO_BSRR_BR9 (1UL << 25)
#define GPIO_BSRR_BR10 (1UL << 26)
#define GPIO_BSRR_BR11 (1UL << 27)
#define GPIO_BSRR_BR12 (1UL << 28)
#define GPIO_BSRR_BR13 (1UL << 29)
#define GPIO_BSRR_BR14 (1UL << 30)
#define GPIO_BSRR_BR15 (1UL << 31)

#define GPIO_BRR_BR0 (1UL << 0)
#define GPIO_BRR_BR1 (1UL << 1)
#define GPIO_BRR_BR2 (1UL << 2)
#define GPIO_BRR_BR3 (1UL << 3)
#define GPIO_BRR_BR4 (1UL << 4)
#define GPIO_BRR_BR5 (1UL << 5)
#define GPIO_BRR_BR6 (1UL << 6)
#define GPIO_BRR_BR7 (1UL << 7)
#define GPIO_BRR_BR8 (1UL << 8)
#define GPIO_BRR_BR9 (1UL << 9)
#define GPIO_BRR_BR10 (1UL << 10)
#define GPIO_BRR_BR11 (1UL << 11)
#define GPIO_BRR_BR12 (1UL << 12)
#define GPIO_BRR_BR13 (1UL << 13)
#define GPIO_BRR_BR14 (1UL << 14)
#define GPIO_BRR_BR15 (1UL << 15)

#define GPIO_PIN_0 (1UL << 0)
#define GPIO_PIN_1 (1UL << 1)
#define GPIO_PIN_2 (1UL << 2)
#define GPIO_PIN_3 (1UL << 3)
#define GPIO_PIN_4 (1UL << 4)
#define GPIO_PIN_5 (1UL << 5)
#define GPIO_PIN_6 (1UL << 6)
#define GPIO_PIN_7 (1UL << 7)
#define GPIO_PIN_8 (1UL << 8)
#define GPIO_PIN_9 (1UL << 9)
#define GPIO_PIN_10 (1UL << 10)
#define GPIO_PIN_11 (1UL << 11)
#define GPIO_PIN_12 (1UL << 12)
#define GPIO_PIN_13 (1UL << 13)
#define GPIO_PIN_14 (1UL << 14)
#define GPIO_PIN_15 (1UL << 15)

#endif
