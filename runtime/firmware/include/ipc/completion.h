/* A completion tells a thread that something has finished. It is lighter than a semaphore: it has
 * no name and no count, and needs no detaching. */
#ifndef RT_COMPLETION_H
#define RT_COMPLETION_H

#include <rtthread.h>

struct rt_completion
{
    rt_uint32_t flag; /* done, and no one has waited for it yet */
    rt_list_t suspended_list;
};

void rt_completion_init(struct rt_completion *completion);
rt_err_t rt_completion_wait(struct rt_completion *completion, rt_int32_t timeout);
void rt_completion_done(struct rt_completion *completion);

#endif
