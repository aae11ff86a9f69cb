/* Timers. Include stm32f10x.h, not this. */
#ifndef STM32F10X_TIM_H
#define STM32F10X_TIM_H

typedef struct
{
    __IO uint32_t CR1;
    __IO uint32_t CR2;
    __IO uint32_t SMCR;
    __IO uint32_t DIER;
    __IO uint32_t SR;
    __IO uint32_t EGR;
    __IO uint32_t CCMR1;
    __IO uint32_t CCMR2;
    __IO uint32_t CCER;
    __IO uint32_t CNT;
    __IO uint32_t PSC;
    __IO uint32_t ARR;
    __IO uint32_t RCR;
    __IO uint32_t CCR1;
    __IO uint32_t CCR2;
    __IO uint32_t CCR3;
    __IO uint32_t CCR4;
    __IO uint32_t BDTR;
    __IO uint32_t DCR;
    __IO uint32_t DMAR;
} TIM_TypeDef;

#define TIM1_BASE 0x40012C00UL
#define TIM1 ((TIM_TypeDef *)TIM1_BASE)
#define TIM2_BASE 0x40000000UL
#define TIM2 ((TIM_TypeDef *)TIM2_BASE)
#define TIM3_BASE 0x40000400UL
#define TIM3 ((TIM_TypeDef *)TIM3_BASE)
#define TIM4_BASE 0x40000800UL
#define TIM4 ((TIM_TypeDef *)TIM4_BASE)
#define TIM5_BASE 0x40000C00UL
#define TIM5 ((TIM_TypeDef *)TIM5_BASE)
#define TIM6_BASE 0x40001000UL
#define TIM6 ((TIM_TypeDef *)TIM6_BASE)
#define TIM7_BASE 0x40001400UL
#define TIM7 ((TIM_TypeDef *)TIM7_BASE)
#define TIM8_BASE 0x40013400UL
#define TIM8 ((TIM_TypeDef *)TIM8_BASE)

#define TIM_CR1_CEN (1UL << 0)
#define TIM_CR1_UDIS (1UL << 1)
#define TIM_CR1_URS (1UL << 2)
#define TIM_CR1_OPM (1UL << 3)
#define TIM_CR1_DIR (1UL << 4)
#define TIM_CR1_CMS_Pos 5
#define TIM_CR1_CMS (0x3UL << 5)
#define TIM_CR1_CMS_0 (1UL << 5)
#define TIM_CR1_CMS_1 (1UL << 6)
#define TIM_CR1_ARPE (1UL << 7)
#define TIM_CR1_CKD_Pos 8
#define TIM_CR1_CKD (0x3UL << 8)
#define TIM_CR1_CKD_0 (1UL << 8)
#define TIM_CR1_CKD_1 (1UL << 9)

#define TIM_CR2_CCPC (1UL << 0)
#define TIM_CR2_CCUS (1UL << 2)
#define TIM_CR2_CCDS (1UL << 3)
#define TIM_CR2_MMS_Pos 4
#define TIM_CR2_MMS (0x7UL << 4)
#define TIM_CR2_MMS_0 (1UL << 4)
#define TIM_CR2_MMS_1 (1UL << 5)
#define TIM_CR2_MMS_2 (1UL << 6)
#define TIM_CR2_TI1S (1UL << 7)

#define TIM_SMCR_SMS_Pos 0
#define TIM_SMCR_SMS (0x7UL << 0)
#define TIM_SMCR_SMS_0 (1UL << 0)
#define TIM_SMCR_SMS_1 (1UL << 1)
#define TIM_SMCR_SMS_2 (1UL << 2)
#define TIM_SMCR_TS_Pos 4
#define TIM_SMCR_TS (0x7UL << 4)
#define TIM_SMCR_TS_0 (1UL << 4)
#define TIM_SMCR_TS_1 (1UL << 5)
#define TIM_SMCR_TS_2 (1UL << 6)
#define TIM_SMCR_MSM (1UL << 7)

#define TIM_DIER_UIE (1UL << 0)
#define TIM_DIER_CC1IE (1UL << 1)
#define TIM_DIER_CC2IE (1UL << 2)
#define TIM_DIER_CC3IE (1UL << 3)
#define TIM_DIER_CC4IE (1UL << 4)
#define TIM_DIER_COMIE (1UL << 5)
#define TIM_DIER_TIE (1UL << 6)
#define TIM_DIER_BIE (1UL << 7)
#define TIM_DIER_UDE (1UL << 8)
#define TIM_DIER_CC1DE (1UL << 9)
#define TIM_DIER_CC2DE (1UL << 10)
#define TIM_DIER_CC3DE (1UL << 11)
#define TIM_DIER_CC4DE (1UL << 12)

#define TIM_SR_UIF (1UL << 0)
#define TIM_SR_CC1IF (1UL << 1)
#define TIM_SR_CC2IF (1UL << 2)
#define TIM_SR_CC3IF (1UL << 3)
#define TIM_SR_CC4IF (1UL << 4)
#define TIM_SR_COMIF (1UL << 5)
#define TIM_SR_TIF (1UL << 6)
#define TIM_SR_BIF (1UL << 7)
#define TIM_SR_CC1OF (1UL << 9)
#define TIM_SR_CC2OF (1UL << 10)
#define TIM_SR_CC3OF (1UL << 11)
#define TIM_SR_CC4OF (1UL << 12)

#define TIM_EGR_UG (1UL << 0)
#define TIM_EGR_CC1G (1UL << 1)
#define TIM_EGR_CC2G (1UL << 2)
#define TIM_EGR_CC3G (1UL << 3)
#define TIM_EGR_CC4G (1UL << 4)

#define TIM_CCMR1_CC1S_Pos 0
#define TIM_CCMR1_CC1S (0x3UL << 0)
#define TIM_CCMR1_CC1S_0 (1UL << 0)
#define TIM_CCMR1_CC1S_1 (1UL << 1)
#define TIM_CCMR1_OC1FE (1UL << 2)
#define TIM_CCMR1_OC1PE (1UL << 3)
#define TIM_CCMR1_OC1M_Pos 4
#define TIM_CCMR1_OC1M (0x7UL << 4)
#define TIM_CCMR1_OC1M_0 (1UL << 4)
#define TIM_CCMR1_OC1M_1 (1UL << 5)
#define TIM_CCMR1_OC1M_2 (1UL << 6)
#define TIM_CCMR1_OC1CE (1UL << 7)
#define TIM_CCMR1_CC2S_Pos 8
#define TIM_CCMR1_CC2S (0x3UL << 8)
#define TIM_CCMR1_CC2S_0 (1UL << 8)
#define TIM_CCMR1_CC2S_1 (1UL << 9)
#define TIM_CCMR1_OC2FE (1UL << 10)
#define TIM_CCMR1_OC2PE (1UL << 11)
#define TIM_CCMR1_OC2M_Pos 12
#define TIM_CCMR1_OC2M (0x7UL << 12)
#define TIM_CCMR1_OC2M_0 (1UL << 12)
#define TIM_CCMR1_OC2M_1 (1UL << 13)
#define TIM_CCMR1_OC2M_2 (1UL << 14)
#define TIM_CCMR1_OC2CE (1UL << 15)

#define TIM_CCMR2_CC3S_Pos 0
#define TIM_CCMR2_CC3S (0x3UL << 0)
#define TIM_CCMR2_CC3S_0 (1UL << 0)
#define TIM_CCMR2_CC3S_1 (1UL << 1)
#define TIM_CCMR2_OC3FE (1UL << 2)
#define TIM_CCMR2_OC3PE (1UL << 3)
#define TIM_CCMR2_OC3M_Pos 4
#define TIM_CCMR2_OC3M (0x7UL << 4)
#define TIM_CCMR2_OC3M_0 (1UL << 4)
#define TIM_CCMR2_OC3M_1 (1UL << 5)
#define TIM_CCMR2_OC3M_2 (1UL << 6)
#define TIM_CCMR2_OC3CE (1UL << 7)
#define TIM_CCMR2_CC4S_Pos 8
#define TIM_CCMR2_CC4S (0x3UL << 8)
#define TIM_CCMR2_CC4S_0 (1UL << 8)
#define TIM_CCMR2_CC4S_1 (1UL << 9)
#define TIM_CCMR2_OC4FE (1UL << 10)
#define TIM_CCMR2_OC4PE (1UL << 11)
#define TIM_CCMR2_OC4M_Pos 12
#define TIM_CCMR2_OC4M (0x7UL << 12)
#define TIM_CCMR2_OC4M_0 (1UL << 12)
#define TIM_CCMR2_OC4M_1 (1UL << 13)
#define TIM_CCMR2_OC4M_2 (1UL << 14)
#define TIM_CCMR2_OC4CE (1UL << 15)

#define TIM_CCER_CC1E (1UL << 0)
#define TIM_CCER_CC1P (1UL << 1)
#define TIM_CCER_CC1NE (1UL << 2)
#define TIM_CCER_CC1NP (1UL << 3)
#define TIM_CCER_CC2E (1UL << 4)
#define TIM_CCER_CC2P (1UL << 5)
#define TIM_CCER_CC2NE (1UL << 6)
#define TIM_CCER_CC2NP (1UL << 7)
#define TIM_CCER_CC3E (1UL << 8)
#define TIM_CCER_CC3P (1UL << 9)
#define TIM_CCER_CC3NE (1UL << 10)
#define TIM_CCER_CC3NP (1UL << 11)
#define TIM_CCER_CC4E (1UL << 12)
#define TIM_CCER_CC4P (1UL << 13)

#define TIM_BDTR_DTG_Pos 0
#define TIM_BDTR_DTG (0xFFUL << 0)
#define TIM_BDTR_AOE (1UL << 14)
#define TIM_BDTR_MOE (1UL << 15)

#endif
