#include <ipc/completion.h>
#include "../kernel/internal.h"

void rt_completion_init(struct rt_completion *completion)
{
    completion->flag = RT_FALSE;
    rt_list_init(&completion->suspended_list);
}

rt_err_t rt_completion_wait(struct rt_completion *completion, rt_int32_t timeout)
{
    rt_err_t result = RT_EOK;
    rt_base_t level = rt_hw_interrupt_disable();

    if (!completion->flag)
    {
        result = rt_wait(&completion->suspended_list, RT_IPC_FLAG_FIFO, &timeout, level);
    }
    if (result == RT_EOK)
    {
        completion->flag = RT_FALSE;
    }
    rt_hw_interrupt_enable(level);
    return result;
}

void rt_completion_done(struct rt_completion *completion)
{
    rt_base_t level = rt_hw_interrupt_disable();
    completion->flag = RT_TRUE;
    rt_wake_all(&completion->suspended_list, RT_EOK);
    rt_hw_interrupt_enable(level);
    rt_schedule();
}
