/* Pools of equal blocks. Taking and freeing one takes constant time, so a handler may do it. */
#include "internal.h"

/* The word before each block. */
union rt_mempool_header
{
    union rt_mempool_header *next; /* while the block is free */
    rt_mp_t pool;                  /* while it is in use */
};

static rt_size_t slot_size(rt_size_t block_size)
{
    return sizeof(union rt_mempool_header) + RT_ALIGN(block_size, sizeof(void *));
}

static void add_free_block(rt_mp_t mp, union rt_mempool_header *header)
{
    header->next = mp->block_list;
    mp->block_list = header;
    mp->block_free_count++;
}

static void set_up_pool(rt_mp_t mp, void *start, rt_size_t size, rt_size_t block_size)
{
    rt_list_init(&mp->suspend_thread);
    mp->start_address = start;
    mp->size = size;
    mp->block_size = RT_ALIGN(block_size, sizeof(void *));
    mp->block_list = RT_NULL;
    mp->block_total_count = size / slot_size(block_size);
    mp->block_free_count = 0;
    for (rt_size_t index = mp->block_total_count; index > 0; index--)
    {
        add_free_block(mp, (void *)((rt_uint8_t *)start + (index - 1) * slot_size(block_size)));
    }
}

rt_err_t rt_mp_init(rt_mp_t mp, const char *name, void *start, rt_size_t size, rt_size_t block_size)
{
    rt_object_init(&mp->parent, RT_Object_Class_MemPool, name);
    set_up_pool(mp, start, size, block_size);
    return RT_EOK;
}

rt_err_t rt_mp_detach(rt_mp_t mp)
{
    rt_ipc_abort(&mp->suspend_thread);
    rt_object_detach(&mp->parent);
    rt_schedule();
    return RT_EOK;
}

rt_mp_t rt_mp_create(const char *name, rt_size_t block_count, rt_size_t block_size)
{
    void *start = rt_calloc(block_count, slot_size(block_size));
    if (start == RT_NULL)
    {
        return RT_NULL;
    }
    rt_mp_t mp = (rt_mp_t)rt_object_allocate(RT_Object_Class_MemPool, name);
    if (mp == RT_NULL)
    {
        rt_free(start);
        return RT_NULL;
    }
    set_up_pool(mp, start, block_count * slot_size(block_size), block_size);
    return mp;
}

rt_err_t rt_mp_delete(rt_mp_t mp)
{
    void *start = mp->start_address;

    rt_ipc_abort(&mp->suspend_thread);
    rt_object_delete(&mp->parent);
    rt_free(start);
    rt_schedule();
    return RT_EOK;
}

void *rt_mp_alloc(rt_mp_t mp, rt_int32_t timeout)
{
    ASSERT_CLASS(mp, MemPool);

    rt_err_t result = RT_EOK;
    rt_base_t level = rt_hw_interrupt_disable();

    while (result == RT_EOK && mp->block_list == RT_NULL)
    {
        result = rt_wait(&mp->suspend_thread, RT_IPC_FLAG_FIFO, &timeout, level);
    }
    if (result != RT_EOK)
    {
        rt_hw_interrupt_enable(level);
        rt_set_errno(result);
        return RT_NULL;
    }
    union rt_mempool_header *header = mp->block_list;
    mp->block_list = header->next;
    mp->block_free_count--;
    header->pool = mp;
    rt_hw_interrupt_enable(level);
    return header + 1;
}

void rt_mp_free(void *block)
{
    if (block == RT_NULL)
    {
        return;
    }
    union rt_mempool_header *header = (union rt_mempool_header *)block - 1;
    rt_mp_t mp = header->pool;
    ASSERT_CLASS(mp, MemPool);

    rt_base_t level = rt_hw_interrupt_disable();
    add_free_block(mp, header);
    rt_wake_first(&mp->suspend_thread);
    rt_hw_interrupt_enable(level);
    rt_schedule();
}
