/* Direct memory access. Include stm32f10x.h, not this. */
#ifndef STM32F10X_DMA_H
#define STM32F10X_DMA_H

typedef struct
{
    __IO uint32_t ISR;
    __IO uint32_t IFCR;
} DMA_TypeDef;

typedef struct
{
    __IO uint32_t CCR;
    __IO uint32_t CNDTR;
    __IO uint32_t CPAR;
    __IO uint32_t CMAR;
} DMA_Channel_TypeDef;

#define DMA1_BASE 0x40020000UL
#define DMA1 ((DMA_TypeDef *)DMA1_BASE)
#define DMA2_BASE 0x40020400UL
#define DMA2 ((DMA_TypeDef *)DMA2_BASE)

#define DMA1_Channel1_BASE 0x40020008UL
#define DMA1_Channel1 ((DMA_Channel_TypeDef *)DMA1_Channel1_BASE)
#define DMA1_Channel2_BASE 0x4002001CUL
#define DMA1_Channel2 ((DMA_Channel_TypeDef *)DMA1_Channel2_BASE)
#define DMA1_Channel3_BASE 0x40020030UL
#define DMA1_Channel3 ((DMA_Channel_TypeDef *)DMA1_Channel3_BASE)
#define DMA1_Channel4_BASE 0x40020044UL
#define DMA1_Channel4 ((DMA_Channel_TypeDef *)DMA1_Channel4_BASE)
#define DMA1_Channel5_BASE 0x40020058UL
#define DMA1_Channel5 ((DMA_Channel_TypeDef *)DMA1_Channel5_BASE)
#define DMA1_Channel6_BASE 0x4002006CUL
#define DMA1_Channel6 ((DMA_Channel_TypeDef *)DMA1_Channel6_BASE)
#define DMA1_Channel7_BASE 0x40020080UL
#define DMA1_Channel7 ((DMA_Channel_TypeDef *)DMA1_Channel7_BASE)
#define DMA2_Channel1_BASE 0x40020408UL
#define DMA2_Channel1 ((DMA_Channel_TypeDef *)DMA2_Channel1_BASE)
#define DMA2_Channel2_BASE 0x4002041CUL
#define DMA2_Channel2 ((DMA_Channel_TypeDef *)DMA2_Channel2_BASE)
#define DMA2_Channel3_BASE 0x40020430UL
#define DMA2_Channel3 ((DMA_Channel_TypeDef *)DMA2_Channel3_BASE)
#define DMA2_Channel4_BASE 0x40020444UL
#define DMA2_Channel4 ((DMA_Channel_TypeDef *)DMA2_Channel4_BASE)
#define DMA2_Channel5_BASE 0x40020458UL
#define DMA2_Channel5 ((DMA_Channel_TypeDef *)DMA2_Channel5_BASE)

#define DMA_ISR_GIF1 (1UL << 0)
#define DMA_ISR_TCIF1 (1UL << 1)
#define DMA_ISR_HTIF1 (1UL << 2)
#define DMA_ISR_TEIF1 (1UL << 3)
#define DMA_ISR_GIF2 (1UL << 4)
#define DMA_ISR_TCIF2 (1UL << 5)
#define DMA_ISR_HTIF2 (1UL << 6)
#define DMA_ISR_TEIF2 (1UL << 7)
#define DMA_ISR_GIF3 (1UL << 8)
#define DMA_ISR_TCIF3 (1UL << 9)
#define DMA_ISR_HTIF3 (1UL << 10)
#define DMA_ISR_TEIF3 (1UL << 11)
#define DMA_ISR_GIF4 (1UL << 12)
#define DMA_ISR_TCIF4 (1UL << 13)
#define DMA_ISR_HTIF4 (1UL << 14)
#define DMA_ISR_TEIF4 (1UL << 15)
#define DMA_ISR_GIF5 (1UL << 16)
#define DMA_ISR_TCIF5 (1UL << 17)
#define DMA_ISR_HTIF5 (1UL << 18)
#define DMA_ISR_TEIF5 (1UL << 19)
#define DMA_ISR_GIF6 (1UL << 20)
#define DMA_ISR_TCIF6 (1UL << 21)
#define DMA_ISR_HTIF6 (1UL << 22)
#define DMA_ISR_TEIF6 (1UL << 23)
#define DMA_ISR_GIF7 (1UL << 24)
#define DMA_ISR_TCIF7 (1UL << 25)
#define DMA_ISR_HTIF7 (1UL << 26)
#define DMA_ISR_TEIF7 (1UL << 27)

#define DMA_IFCR_CGIF1 (1UL << 0)
#define DMA_IFCR_CTCIF1 (1UL << 1)
#define DMA_IFCR_CHTIF1 (1UL << 2)
#define DMA_IFCR_CTEIF1 (1UL << 3)
#define DMA_IFCR_CGIF2 (1UL << 4)
#define DMA_IFCR_CTCIF2 (1UL << 5)
#define DMA_IFCR_CHTIF2 (1UL << 6)
#define DMA_IFCR_CTEIF2 (1UL << 7)
#define DMA_IFCR_CGIF3 (1UL << 8)
#define DMA_IFCR_CTCIF3 (1UL << 9)
#define DMA_IFCR_CHTIF3 (1UL << 10)
#define DMA_IFCR_CTEIF3 (1UL << 11)
#define DMA_IFCR_CGIF4 (1UL << 12)
#define DMA_IFCR_CTCIF4 (1UL << 13)
#define DMA_IFCR_CHTIF4 (1UL << 14)
#define DMA_IFCR_CTEIF4 (1UL << 15)
#define DMA_IFCR_CGIF5 (1UL << 16)
#define DMA_IFCR_CTCIF5 (1UL << 17)
#define DMA_IFCR_CHTIF5 (1UL << 18)
#define DMA_IFCR_CTEIF5 (1UL << 19)
#define DMA_IFCR_CGIF6 (1UL << 20)
#define DMA_IFCR_CTCIF6 (1UL << 21)
#define DMA_IFCR_CHTIF6 (1UL << 22)
#define DMA_IFCR_CTEIF6 (1UL << 23)
#define DMA_IFCR_CGIF7 (1UL << 24)
#define DMA_IFCR_CTCIF7 (1UL << 25)
#define DMA_IFCR_CHTIF7 (1UL << 26)
#define DMA_IFCR_CTEIF7 (1UL << 27)

#define DMA_CCR_EN (1UL << 0)
#define DMA_CCR_TCIE (1UL << 1)
#define DMA_CCR_HTIE (1UL << 2)
#define DMA_CCR_TEIE (1UL << 3)
#define DMA_CCR_DIR (1UL << 4)
#define DMA_CCR_CIRC (1UL << 5)
#define DMA_CCR_PINC (1UL << 6)
#define DMA_CCR_MINC (1UL << 7)
#define DMA_CCR_PSIZE_Pos 8
#define DMA_CCR_PSIZE (0x3UL << 8)
#define DMA_CCR_PSIZE_0 (1UL << 8)
#define DMA_CCR_PSIZE_1 (1UL << 9)
#define DMA_CCR_MSIZE_Pos 10
#define DMA_CCR_MSIZE (0x3UL << 10)
#define DMA_CCR_MSIZE_0 (1UL << 10)
#define DMA_CCR_MSIZE_1 (1UL << 11)
#define DMA_CCR_PL_Pos 12
#define DMA_CCR_PL (0x3UL << 12)
#define DMA_CCR_PL_0 (1UL << 12)
#define DMA_CCR_PL_1 (1UL << 13)
#define DMA_CCR_MEM2MEM (1UL << 14)

/* Older code names the same bits once for each channel. */
#define DMA_CCR_NAMES(n)                                                                           \
    DMA_CCR##n##_EN = DMA_CCR_EN, DMA_CCR##n##_TCIE = DMA_CCR_TCIE,                                \
    DMA_CCR##n##_HTIE = DMA_CCR_HTIE, DMA_CCR##n##_TEIE = DMA_CCR_TEIE,                            \
    DMA_CCR##n##_DIR = DMA_CCR_DIR, DMA_CCR##n##_CIRC = DMA_CCR_CIRC,                              \
    DMA_CCR##n##_PINC = DMA_CCR_PINC, DMA_CCR##n##_MINC = DMA_CCR_MINC,                            \
    DMA_CCR##n##_PSIZE = DMA_CCR_PSIZE, DMA_CCR##n##_PSIZE_0 = DMA_CCR_PSIZE_0,                    \
    DMA_CCR##n##_PSIZE_1 = DMA_CCR_PSIZE_1, DMA_CCR##n##_MSIZE = DMA_CCR_MSIZE,                    \
    DMA_CCR##n##_MSIZE_0 = DMA_CCR_MSIZE_0, DMA_CCR##n##_MSIZE_1 = DMA_CCR_MSIZE_1,                \
    DMA_CCR##n##_PL = DMA_CCR_PL, DMA_CCR##n##_PL_0 = DMA_CCR_PL_0,                                \
    DMA_CCR##n##_PL_1 = DMA_CCR_PL_1, DMA_CCR##n##_MEM2MEM = DMA_CCR_MEM2MEM
enum
{
    DMA_CCR_NAMES(1),
    DMA_CCR_NAMES(2),
    DMA_CCR_NAMES(3),
    DMA_CCR_NAMES(4),
    DMA_CCR_NAMES(5),
    DMA_CCR_NAMES(6),
    DMA_CCR_NAMES(7),
};

#endif
