/* Analogue-to-digital converters. Include stm32f10x.h, not this. */
#ifndef STM32F10X_ADC_H
#define STM32F10X_ADC_H

typedef struct
{
    __IO uint32_t SR;
    __IO uint32_t CR1;
    __IO uint32_t CR2;
    __IO uint32_t SMPR1;
    __IO uint32_t SMPR2;
    __IO uint32_t JOFR1;
    __IO uint32_t JOFR2;
    __IO uint32_t JOFR3;
    __IO uint32_t JOFR4;
    __IO uint32_t HTR;
    __IO uint32_t LTR;
    __IO uint32_t SQR1;
    __IO uint32_t SQR2;
    __IO uint32_t SQR3;
    __IO uint32_t JSQR;
    __IO uint32_t JDR1;
    __IO uint32_t JDR2;
    __IO uint32_t JDR3;
    __IO uint32_t JDR4;
    __IO uint32_t DR;
} ADC_TypeDef;

#define ADC1_BASE 0x40012400UL
#define ADC1 ((ADC_TypeDef *)ADC1_BASE)
#define ADC2_BASE 0x40012800UL
#define ADC2 ((ADC_TypeDef *)ADC2_BASE)
#define ADC3_BASE 0x40013C00UL
#define ADC3 ((ADC_TypeDef *)ADC3_BASE)

#define ADC_SR_AWD (1UL << 0)
#define ADC_SR_EOC (1UL << 1)
#define ADC_SR_JEOC (1UL << 2)
#define ADC_SR_JSTRT (1UL << 3)
#define ADC_SR_STRT (1UL << 4)

#define ADC_CR1_AWDCH_Pos 0
#define ADC_CR1_AWDCH (0x1FUL << 0)
#define ADC_CR1_EOCIE (1UL << 5)
#define ADC_CR1_AWDIE (1UL << 6)
#define ADC_CR1_JEOCIE (1UL << 7)
#define ADC_CR1_SCAN (1UL << 8)

#define ADC_CR2_ADON (1UL << 0)
#define ADC_CR2_CONT (1UL << 1)
#define ADC_CR2_CAL (1UL << 2)
#define ADC_CR2_RSTCAL (1UL << 3)
#define ADC_CR2_DMA (1UL << 8)
#define ADC_CR2_ALIGN (1UL << 11)
#define ADC_CR2_EXTSEL_Pos 17
#define ADC_CR2_EXTSEL (0x7UL << 17)
#define ADC_CR2_EXTSEL_0 (1UL << 17)
#define ADC_CR2_EXTSEL_1 (1UL << 18)
#define ADC_CR2_EXTSEL_2 (1UL << 19)
#define ADC_CR2_EXTTRIG (1UL << 20)
#define ADC_CR2_JSWSTART (1UL << 21)
#define ADC_CR2_SWSTART (1UL << 22)
#define ADC_CR2_TSVREFE (1UL << 23)

#endif
