/* The ready list is kept in order of priority, and the thread at its head is the one that runs. */
#include "internal.h"

struct rt_thread *rt_current_thread;
rt_int16_t rt_scheduler_lock_nest;
volatile rt_uint8_t rt_interrupt_nest;

static rt_list_t rt_ready_list = RT_LIST_OBJECT_INIT(rt_ready_list);
static void (*rt_scheduler_hook)(rt_thread_t from, rt_thread_t to);

/* Makes a thread ready, behind the others of its priority. */
void rt_schedule_insert_thread(rt_thread_t thread)
{
    rt_thread_t other;

    rt_list_remove(&thread->tlist);
    rt_list_for_each_entry (other, &rt_ready_list, tlist)
    {
        if (other->current_priority > thread->current_priority)
        {
            break;
        }
    }
    rt_list_insert_before(&other->tlist, &thread->tlist);
    thread->stat = thread == rt_current_thread ? RT_THREAD_RUNNING : RT_THREAD_READY;
}

static void switch_thread(rt_thread_t from, rt_thread_t to)
{
    if (from->stat == RT_THREAD_RUNNING)
    {
        from->stat = RT_THREAD_READY;
    }
    to->stat = RT_THREAD_RUNNING;
    rt_current_thread = to;
    if (rt_scheduler_hook != RT_NULL)
    {
        rt_scheduler_hook(from, to);
    }
    rt_hw_context_switch(&from->sp, &to->sp);
}

void rt_schedule(void)
{
    rt_base_t level = rt_hw_interrupt_disable();
    rt_thread_t first = rt_list_first_entry(&rt_ready_list, struct rt_thread, tlist);

    if (rt_current_thread != RT_NULL && rt_scheduler_lock_nest == 0 && first != rt_current_thread)
    {
        switch_thread(rt_current_thread, first);
    }
    rt_hw_interrupt_enable(level);
}

void rt_system_scheduler_start(void)
{
    rt_hw_interrupt_disable();
    rt_current_thread = rt_list_first_entry(&rt_ready_list, struct rt_thread, tlist);
    rt_current_thread->stat = RT_THREAD_RUNNING;
    rt_hw_context_switch_to(&rt_current_thread->sp);
}

void rt_scheduler_sethook(void (*hook)(rt_thread_t from, rt_thread_t to))
{
    rt_scheduler_hook = hook;
}

void rt_enter_critical(void)
{
    rt_base_t level = rt_hw_interrupt_disable();
    rt_scheduler_lock_nest++;
    rt_hw_interrupt_enable(level);
}

void rt_exit_critical(void)
{
    rt_base_t level = rt_hw_interrupt_disable();
    if (rt_scheduler_lock_nest > 0)
    {
        rt_scheduler_lock_nest--;
    }
    rt_hw_interrupt_enable(level);

    /* A thread that became ready meanwhile gets its turn now. */
    rt_schedule();
}

rt_uint16_t rt_critical_level(void)
{
    return rt_scheduler_lock_nest;
}

/* These two need no lock: a handler that interrupts them leaves the count as it found it. */
void rt_interrupt_enter(void)
{
    rt_interrupt_nest++;
}

void rt_interrupt_leave(void)
{
    rt_interrupt_nest--;
}

rt_uint8_t rt_interrupt_get_nest(void)
{
    return rt_interrupt_nest;
}
