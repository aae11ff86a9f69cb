/* The heap is a row of blocks, each behind a header. rt_malloc takes the first free one that is
 * large enough. A search can be long, so it locks the scheduler and leaves interrupts on: a handler
 * must not use the heap. */
#include "internal.h"

#define HEAP_ALIGN 8

/* Unlikely values, so that a stray pointer or a trampled header is noticed. */
#define BLOCK_FREE 0x45455246
#define BLOCK_USED 0x44455355

struct heap_block
{
    rt_uint32_t state;
    rt_size_t size; /* with this header */
};

static struct heap_block *heap_begin;
static struct heap_block *heap_end;
static rt_size_t used_mem;
static rt_size_t max_mem;
static void (*rt_malloc_hook)(void *memory, rt_size_t size);
static void (*rt_free_hook)(void *memory);

static rt_size_t heap_size(void)
{
    return (rt_uint8_t *)heap_end - (rt_uint8_t *)heap_begin;
}

static struct heap_block *block_after(struct heap_block *block)
{
    return (struct heap_block *)((rt_uint8_t *)block + block->size);
}

static struct heap_block *block_of(void *memory)
{
    struct heap_block *block = (struct heap_block *)memory - 1;

    RT_ASSERT(block >= heap_begin && block < heap_end && block->state == BLOCK_USED);
    return block;
}

void rt_system_heap_init(void *begin_addr, void *end_addr)
{
    heap_begin = (struct heap_block *)RT_ALIGN((rt_ubase_t)begin_addr, HEAP_ALIGN);
    heap_end = (struct heap_block *)RT_ALIGN_DOWN((rt_ubase_t)end_addr, HEAP_ALIGN);
    RT_ASSERT(heap_begin < heap_end);

    heap_begin->state = BLOCK_FREE;
    heap_begin->size = heap_size();
    used_mem = 0;
    max_mem = 0;
}

/* Free neighbours are joined here, on the way, which keeps rt_free simple. */
static struct heap_block *find_free_block(rt_size_t size)
{
    for (struct heap_block *block = heap_begin; block < heap_end; block = block_after(block))
    {
        if (block->state == BLOCK_USED)
        {
            continue;
        }
        RT_ASSERT(block->state == BLOCK_FREE);
        while (block_after(block) < heap_end && block_after(block)->state == BLOCK_FREE)
        {
            block->size += block_after(block)->size;
        }
        if (block->size >= size)
        {
            return block;
        }
    }
    return RT_NULL;
}

static void use_block(struct heap_block *block, rt_size_t size)
{
    rt_size_t spare = block->size - size;

    if (spare > sizeof(struct heap_block))
    {
        block->size = size;
        block_after(block)->state = BLOCK_FREE;
        block_after(block)->size = spare;
    }
    block->state = BLOCK_USED;
    used_mem += block->size;
    if (used_mem > max_mem)
    {
        max_mem = used_mem;
    }
}

void *rt_malloc(rt_size_t size)
{
    RT_ASSERT(!rt_hw_in_handler());
    if (size == 0 || size > heap_size())
    {
        return RT_NULL;
    }
    rt_size_t needed = sizeof(struct heap_block) + RT_ALIGN(size, HEAP_ALIGN);
    void *memory = RT_NULL;

    rt_enter_critical();
    struct heap_block *block = find_free_block(needed);
    if (block != RT_NULL)
    {
        use_block(block, needed);
        memory = block + 1;
    }
    rt_exit_critical();

    if (memory != RT_NULL && rt_malloc_hook != RT_NULL)
    {
        rt_malloc_hook(memory, size);
    }
    return memory;
}

void rt_free(void *memory)
{
    if (memory == RT_NULL)
    {
        return;
    }
    RT_ASSERT(!rt_hw_in_handler());
    if (rt_free_hook != RT_NULL)
    {
        rt_free_hook(memory);
    }

    rt_enter_critical();
    struct heap_block *block = block_of(memory);
    block->state = BLOCK_FREE;
    used_mem -= block->size;
    rt_exit_critical();
}

void *rt_calloc(rt_size_t count, rt_size_t size)
{
    rt_size_t total;

    if (__builtin_mul_overflow(count, size, &total))
    {
        return RT_NULL;
    }
    void *memory = rt_malloc(total);
    return memory != RT_NULL ? rt_memset(memory, 0, total) : RT_NULL;
}

void *rt_realloc(void *memory, rt_size_t size)
{
    void *moved = rt_malloc(size);

    if (memory == RT_NULL)
    {
        return moved;
    }
    rt_size_t old_size = block_of(memory)->size - sizeof(struct heap_block);
    if (moved == RT_NULL && size > 0)
    {
        /* The old block stays, and will do if it was to shrink. */
        return size <= old_size ? memory : RT_NULL;
    }
    rt_memcpy(moved, memory, MIN(size, old_size));
    rt_free(memory);
    return moved;
}

/* The word before the aligned memory remembers what rt_malloc gave. */
void *rt_malloc_align(rt_size_t size, rt_size_t align)
{
    align = RT_ALIGN(align, sizeof(void *));
    void *memory = size <= heap_size() ? rt_malloc(size + align) : RT_NULL;
    if (memory == RT_NULL)
    {
        return RT_NULL;
    }
    void **aligned = (void **)RT_ALIGN((rt_ubase_t)memory + 1, align);
    aligned[-1] = memory;
    return aligned;
}

void rt_free_align(void *memory)
{
    if (memory != RT_NULL)
    {
        rt_free(((void **)memory)[-1]);
    }
}

void rt_memory_info(rt_size_t *total, rt_size_t *used, rt_size_t *max_used)
{
    if (total != RT_NULL)
    {
        *total = heap_size();
    }
    if (used != RT_NULL)
    {
        *used = used_mem;
    }
    if (max_used != RT_NULL)
    {
        *max_used = max_mem;
    }
}

void rt_malloc_sethook(void (*hook)(void *memory, rt_size_t size))
{
    rt_malloc_hook = hook;
}

void rt_free_sethook(void (*hook)(void *memory))
{
    rt_free_hook = hook;
}
