/* A DMA channel that moves bytes between memory and one register. */
#ifndef DMA_CHANNEL_H
#define DMA_CHANNEL_H

#include <board.h>

struct stm32_dma
{
    DMA_TypeDef *controller;
    DMA_Channel_TypeDef *channel;
    rt_uint8_t number; /* of the channel, from 1 */
    IRQn_Type irq;
};

void stm32_dma_attach(const struct stm32_dma *dma, volatile uint32_t *reg,
                      rt_uint32_t irq_priority);
/* It interrupts at the end. `options` are further bits for CCR, such as DMA_CCR_DIR to transmit. */
void stm32_dma_start(const struct stm32_dma *dma, void *memory, rt_size_t size,
                     rt_uint32_t options);
void stm32_dma_stop(const struct stm32_dma *dma);
void stm32_dma_clear_flags(const struct stm32_dma *dma);

#endif
