/* Flash, power, the backup domain, the watchdogs and CRC. Include stm32f10x.h, not this. */
#ifndef STM32F10X_SYSTEM_H
#define STM32F10X_SYSTEM_H

typedef struct
{
    __IO uint32_t ACR;
    __IO uint32_t KEYR;
    __IO uint32_t OPTKEYR;
    __IO uint32_t SR;
    __IO uint32_t CR;
    __IO uint32_t AR;
    uint32_t RESERVED0;
    __IO uint32_t OBR;
    __IO uint32_t WRPR;
} FLASH_TypeDef;

#define FLASH_R_BASE 0x40022000UL
#define FLASH ((FLASH_TypeDef *)FLASH_R_BASE)

#define FLASH_ACR_LATENCY_Pos 0
#define FLASH_ACR_LATENCY (0x7UL << 0)
#define FLASH_ACR_HLFCYA (1UL << 3)
#define FLASH_ACR_PRFTBE (1UL << 4)
#define FLASH_ACR_PRFTBS (1UL << 5)

/* The number of wait states. */
#define FLASH_ACR_LATENCY_0 0UL
#define FLASH_ACR_LATENCY_1 1UL
#define FLASH_ACR_LATENCY_2 2UL

#define FLASH_SR_BSY (1UL << 0)
#define FLASH_SR_PGERR (1UL << 2)
#define FLASH_SR_WRPRTERR (1UL << 4)
#define FLASH_SR_EOP (1UL << 5)

#define FLASH_CR_PG (1UL << 0)
#define FLASH_CR_PER (1UL << 1)
#define FLASH_CR_MER (1UL << 2)
#define FLASH_CR_OPTPG (1UL << 4)
#define FLASH_CR_OPTER (1UL << 5)
#define FLASH_CR_STRT (1UL << 6)
#define FLASH_CR_LOCK (1UL << 7)

#define FLASH_KEY1 0x45670123UL
#define FLASH_KEY2 0xCDEF89ABUL

typedef struct
{
    __IO uint32_t CR;
    __IO uint32_t CSR;
} PWR_TypeDef;

#define PWR_BASE 0x40007000UL
#define PWR ((PWR_TypeDef *)PWR_BASE)

#define PWR_CR_LPDS (1UL << 0)
#define PWR_CR_PDDS (1UL << 1)
#define PWR_CR_CWUF (1UL << 2)
#define PWR_CR_CSBF (1UL << 3)
#define PWR_CR_PVDE (1UL << 4)
#define PWR_CR_PLS_Pos 5
#define PWR_CR_PLS (0x7UL << 5)
#define PWR_CR_DBP (1UL << 8)

typedef struct
{
    uint32_t RESERVED0;
    __IO uint32_t DR1;
    __IO uint32_t DR2;
    __IO uint32_t DR3;
    __IO uint32_t DR4;
    __IO uint32_t DR5;
    __IO uint32_t DR6;
    __IO uint32_t DR7;
    __IO uint32_t DR8;
    __IO uint32_t DR9;
    __IO uint32_t DR10;
    __IO uint32_t RTCCR;
    __IO uint32_t CR;
    __IO uint32_t CSR;
} BKP_TypeDef;

#define BKP_BASE 0x40006C00UL
#define BKP ((BKP_TypeDef *)BKP_BASE)

typedef struct
{
    __IO uint32_t CRH;
    __IO uint32_t CRL;
    __IO uint32_t PRLH;
    __IO uint32_t PRLL;
    __IO uint32_t DIVH;
    __IO uint32_t DIVL;
    __IO uint32_t CNTH;
    __IO uint32_t CNTL;
    __IO uint32_t ALRH;
    __IO uint32_t ALRL;
} RTC_TypeDef;

#define RTC_BASE 0x40002800UL
#define RTC ((RTC_TypeDef *)RTC_BASE)

#define RTC_CRH_SECIE (1UL << 0)
#define RTC_CRH_ALRIE (1UL << 1)
#define RTC_CRH_OWIE (1UL << 2)

#define RTC_CRL_SECF (1UL << 0)
#define RTC_CRL_ALRF (1UL << 1)
#define RTC_CRL_OWF (1UL << 2)
#define RTC_CRL_RSF (1UL << 3)
#define RTC_CRL_CNF (1UL << 4)
#define RTC_CRL_RTOFF (1UL << 5)

typedef struct
{
    __IO uint32_t KR;
    __IO uint32_t PR;
    __IO uint32_t RLR;
    __IO uint32_t SR;
} IWDG_TypeDef;

#define IWDG_BASE 0x40003000UL
#define IWDG ((IWDG_TypeDef *)IWDG_BASE)

#define IWDG_SR_PVU (1UL << 0)
#define IWDG_SR_RVU (1UL << 1)

typedef struct
{
    __IO uint32_t CR;
    __IO uint32_t CFR;
    __IO uint32_t SR;
} WWDG_TypeDef;

#define WWDG_BASE 0x40002C00UL
#define WWDG ((WWDG_TypeDef *)WWDG_BASE)

#define WWDG_CR_T_Pos 0
#define WWDG_CR_T (0x7FUL << 0)
#define WWDG_CR_WDGA (1UL << 7)

#define WWDG_CFR_W_Pos 0
#define WWDG_CFR_W (0x7FUL << 0)
#define WWDG_CFR_WDGTB_Pos 7
#define WWDG_CFR_WDGTB (0x3UL << 7)
#define WWDG_CFR_EWI (1UL << 9)

#define WWDG_SR_EWIF (1UL << 0)

typedef struct
{
    __IO uint32_t DR;
    __IO uint32_t IDR;
    __IO uint32_t CR;
} CRC_TypeDef;

#define CRC_BASE 0x40023000UL
#define CRC ((CRC_TypeDef *)CRC_BASE)

#define CRC_CR_RESET (1UL << 0)

#endif
