/* Pin remapping and external interrupts. Include stm32f10x.h, not this. */
#ifndef STM32F10X_EXTI_H
#define STM32F10X_EXTI_H

typedef struct
{
    __IO uint32_t EVCR;
    __IO uint32_t MAPR;
    __IO uint32_t EXTICR[4];
    uint32_t RESERVED0;
    __IO uint32_t MAPR2;
} AFIO_TypeDef;

#define AFIO_BASE 0x40010000UL
#define AFIO ((AFIO_TypeDef *)AFIO_BASE)

#define AFIO_MAPR_SPI1_REMAP (1UL << 0)
#define AFIO_MAPR_I2C1_REMAP (1UL << 1)
#define AFIO_MAPR_USART1_REMAP (1UL << 2)
#define AFIO_MAPR_USART2_REMAP (1UL << 3)
#define AFIO_MAPR_USART3_REMAP_Pos 4
#define AFIO_MAPR_USART3_REMAP (0x3UL << 4)
#define AFIO_MAPR_USART3_REMAP_0 (1UL << 4)
#define AFIO_MAPR_USART3_REMAP_1 (1UL << 5)
#define AFIO_MAPR_TIM1_REMAP_Pos 6
#define AFIO_MAPR_TIM1_REMAP (0x3UL << 6)
#define AFIO_MAPR_TIM2_REMAP_Pos 8
#define AFIO_MAPR_TIM2_REMAP (0x3UL << 8)
#define AFIO_MAPR_TIM3_REMAP_Pos 10
#define AFIO_MAPR_TIM3_REMAP (0x3UL << 10)
#define AFIO_MAPR_TIM4_REMAP (1UL << 12)
#define AFIO_MAPR_CAN_REMAP_Pos 13
#define AFIO_MAPR_CAN_REMAP (0x3UL << 13)
#define AFIO_MAPR_PD01_REMAP (1UL << 15)
#define AFIO_MAPR_SWJ_CFG_Pos 24
#define AFIO_MAPR_SWJ_CFG (0x7UL << 24)

#define AFIO_MAPR_USART3_REMAP_PARTIALREMAP (0x1UL << 4)
#define AFIO_MAPR_USART3_REMAP_FULLREMAP (0x3UL << 4)

#define AFIO_MAPR_SWJ_CFG_JTAGDISABLE (0x2UL << 24)
#define AFIO_MAPR_SWJ_CFG_DISABLE (0x4UL << 24)

typedef struct
{
    __IO uint32_t IMR;
    __IO uint32_t EMR;
    __IO uint32_t RTSR;
    __IO uint32_t FTSR;
    __IO uint32_t SWIER;
    __IO uint32_t PR;
} EXTI_TypeDef;

#define EXTI_BASE 0x40010400UL
#define EXTI ((EXTI_TypeDef *)EXTI_BASE)

#define EXTI_IMR_MR0 (1UL << 0)
#define EXTI_IMR_MR1 (1UL << 1)
#define EXTI_IMR_MR2 (1UL << 2)
#define EXTI_IMR_MR3 (1UL << 3)
#define EXTI_IMR_MR4 (1UL << 4)
#define EXTI_IMR_MR5 (1UL << 5)
#define EXTI_IMR_MR6 (1UL << 6)
#define EXTI_IMR_MR7 (1UL << 7)
#define EXTI_IMR_MR8 (1UL << 8)
#define EXTI_IMR_MR9 (1UL << 9)
#define EXTI_IMR_MR10 (1UL << 10)
#define EXTI_IMR_MR11 (1UL << 11)
#define EXTI_IMR_MR12 (1UL << 12)
#define EXTI_IMR_MR13 (1UL << 13)
#define EXTI_IMR_MR14 (1UL << 14)
#define EXTI_IMR_MR15 (1UL << 15)
#define EXTI_IMR_MR16 (1UL << 16)
#define EXTI_IMR_MR17 (1UL << 17)
#define EXTI_IMR_MR18 (1UL << 18)

#define EXTI_RTSR_TR0 (1UL << 0)
#define EXTI_RTSR_TR1 (1UL << 1)
#define EXTI_RTSR_TR2 (1UL << 2)
#define EXTI_RTSR_TR3 (1UL << 3)
#define EXTI_RTSR_TR4 (1UL << 4)
#define EXTI_RTSR_TR5 (1UL << 5)
#define EXTI_RTSR_TR6 (1UL << 6)
#define EXTI_RTSR_TR7 (1UL << 7)
#define EXTI_RTSR_TR8 (1UL << 8)
#define EXTI_RTSR_TR9 (1UL << 9)
#define EXTI_RTSR_TR10 (1UL << 10)
#define EXTI_RTSR_TR11 (1UL << 11)
#define EXTI_RTSR_TR12 (1UL << 12)
#define EXTI_RTSR_TR13 (1UL << 13)
#define EXTI_RTSR_TR14 (1UL << 14)
#define EXTI_RTSR_TR15 (1UL << 15)
#define EXTI_RTSR_TR16 (1UL << 16)
#define EXTI_RTSR_TR17 (1UL << 17)
#define EXTI_RTSR_TR18 (1UL << 18)

#define EXTI_FTSR_TR0 (1UL << 0)
#define EXTI_FTSR_TR1 (1UL << 1)
#define EXTI_FTSR_TR2 (1UL << 2)
#define EXTI_FTSR_TR3 (1UL << 3)
#define EXTI_FTSR_TR4 (1UL << 4)
#define EXTI_FTSR_TR5 (1UL << 5)
#define EXTI_FTSR_TR6 (1UL << 6)
#define EXTI_FTSR_TR7 (1UL << 7)
#define EXTI_FTSR_TR8 (1UL << 8)
#define EXTI_FTSR_TR9 (1UL << 9)
#define EXTI_FTSR_TR10 (1UL << 10)
#define EXTI_FTSR_TR11 (1UL << 11)
#define EXTI_FTSR_TR12 (1UL << 12)
#define EXTI_FTSR_TR13 (1UL << 13)
#define EXTI_FTSR_TR14 (1UL << 14)
#define EXTI_FTSR_TR15 (1UL << 15)
#define EXTI_FTSR_TR16 (1UL << 16)
#define EXTI_FTSR_TR17 (1UL << 17)
#define EXTI_FTSR_TR18 (1UL << 18)

#define EXTI_SWIER_SWIER0 (1UL << 0)
#define EXTI_SWIER_SWIER1 (1UL << 1)
#define EXTI_SWIER_SWIER2 (1UL << 2)
#define EXTI_SWIER_SWIER3 (1UL << 3)
#define EXTI_SWIER_SWIER4 (1UL << 4)
#define EXTI_SWIER_SWIER5 (1UL << 5)
#define EXTI_SWIER_SWIER6 (1UL << 6)
#define EXTI_SWIER_SWIER7 (1UL << 7)
#define EXTI_SWIER_SWIER8 (1UL << 8)
#define EXTI_SWIER_SWIER9 (1UL << 9)
#define EXTI_SWIER_SWIER10 (1UL << 10)
#define EXTI_SWIER_SWIER11 (1UL << 11)
#define EXTI_SWIER_SWIER12 (1UL << 12)
#define EXTI_SWIER_SWIER13 (1UL << 13)
#define EXTI_SWIER_SWIER14 (1UL << 14)
#define EXTI_SWIER_SWIER15 (1UL << 15)
#define EXTI_SWIER_SWIER16 (1UL << 16)
#define EXTI_SWIER_SWIER17 (1UL << 17)
#define EXTI_SWIER_SWIER18 (1UL << 18)

#define EXTI_PR_PR0 (1UL << 0)
#define EXTI_PR_PR1 (1UL << 1)
#define EXTI_PR_PR2 (1UL << 2)
#define EXTI_PR_PR3 (1UL << 3)
#define EXTI_PR_PR4 (1UL << 4)
#define EXTI_PR_PR5 (1UL << 5)
#define EXTI_PR_PR6 (1UL << 6)
#define EXTI_PR_PR7 (1UL << 7)
#define EXTI_PR_PR8 (1UL << 8)
#define EXTI_PR_PR9 (1UL << 9)
#define EXTI_PR_PR10 (1UL << 10)
#define EXTI_PR_PR11 (1UL << 11)
#define EXTI_PR_PR12 (1UL << 12)
#define EXTI_PR_PR13 (1UL << 13)
#define EXTI_PR_PR14 (1UL << 14)
#define EXTI_PR_PR15 (1UL << 15)
#define EXTI_PR_PR16 (1UL << 16)
#define EXTI_PR_PR17 (1UL << 17)
#define EXTI_PR_PR18 (1UL << 18)

#endif
