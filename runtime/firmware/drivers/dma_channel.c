#include "dma_channel.h"

#define FLAGS_PER_CHANNEL 4

void stm32_dma_attach(const struct stm32_dma *dma, volatile uint32_t *reg, rt_uint32_t irq_priority)
{
    stm32_modify(&RCC->AHBENR, 0, dma->controller == DMA1 ? RCC_AHBENR_DMA1EN : RCC_AHBENR_DMA2EN);
    stm32_dma_stop(dma);
    dma->channel->CPAR = (uint32_t)reg;
    NVIC_SetPriority(dma->irq, irq_priority);
    NVIC_EnableIRQ(dma->irq);
}

void stm32_dma_start(const struct stm32_dma *dma, void *memory, rt_size_t size, rt_uint32_t options)
{
    /* A channel takes a new address and count only while it is off. */
    stm32_dma_stop(dma);
    dma->channel->CMAR = (uint32_t)memory;
    dma->channel->CNDTR = size;
    dma->channel->CCR = options | DMA_CCR_MINC | DMA_CCR_TCIE | DMA_CCR_EN;
}

void stm32_dma_stop(const struct stm32_dma *dma)
{
    dma->channel->CCR = 0;
    stm32_dma_clear_flags(dma);
    NVIC_ClearPendingIRQ(dma->irq);
}

void stm32_dma_clear_flags(const struct stm32_dma *dma)
{
    rt_uint32_t flags = DMA_IFCR_CGIF1 | DMA_IFCR_CTCIF1 | DMA_IFCR_CHTIF1 | DMA_IFCR_CTEIF1;

    dma->controller->IFCR = flags << FLAGS_PER_CHANNEL * (dma->number - 1);
}
