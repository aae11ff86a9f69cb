/* The shell's thread. It sleeps until the console reports input, and then reads it. */
#include "finsh_internal.h"

#ifdef RT_USING_FINSH

struct finsh_shell
{
    rt_thread_t thread;
    struct rt_semaphore rx_sem;
    rt_device_t device;
    struct finsh_editor editor;
};

static struct finsh_shell shell;

/* Runs in the port's interrupt handler, so it only wakes the thread. */
static rt_err_t finsh_rx_ind(rt_device_t dev, rt_size_t size)
{
    RT_UNUSED(dev);
    RT_UNUSED(size);
    rt_sem_release(&shell.rx_sem);
    return RT_EOK;
}

static void use_device(rt_device_t device)
{
    rt_uint16_t oflag = RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_STREAM | RT_DEVICE_FLAG_INT_RX;
    rt_device_t former = shell.device;

    if (device == RT_NULL || device == former)
    {
        return;
    }
    rt_device_set_rx_indicate(device, finsh_rx_ind);
    if (rt_device_open(device, oflag) != RT_EOK)
    {
        rt_device_set_rx_indicate(device, RT_NULL);
        rt_kprintf("finsh: cannot open %.*s for input\n", RT_NAME_MAX, device->parent.name);
        return;
    }
    shell.device = device;
    if (former != RT_NULL)
    {
        rt_device_set_rx_indicate(former, RT_NULL);
        rt_device_close(former);
    }
}

static void finsh_thread_entry(void *parameter)
{
    char key;

    RT_UNUSED(parameter);
    if (shell.device == RT_NULL)
    {
        use_device(rt_console_get_device());
    }
    finsh_editor_begin(&shell.editor);
    for (;;)
    {
        rt_sem_take(&shell.rx_sem, RT_WAITING_FOREVER);
        while (rt_device_read(shell.device, 0, &key, 1) == 1)
        {
            if (finsh_editor_feed(&shell.editor, key))
            {
                msh_exec(shell.editor.line, rt_strlen(shell.editor.line));
                finsh_editor_begin(&shell.editor);
            }
        }
    }
}

int finsh_system_init(void)
{
    /* Older applications call this themselves as well. */
    if (shell.thread != RT_NULL)
    {
        return RT_EOK;
    }
    shell.thread =
        rt_thread_create(FINSH_THREAD_NAME, finsh_thread_entry, RT_NULL, FINSH_THREAD_STACK_SIZE,
                         FINSH_THREAD_PRIORITY, DEFAULT_TIME_SLICE);
    if (shell.thread == RT_NULL)
    {
        return -RT_ENOMEM;
    }
    shell.editor.echo = RT_TRUE;
    rt_sem_init(&shell.rx_sem, "shrx", 0, RT_IPC_FLAG_FIFO);
    return rt_thread_startup(shell.thread);
}
INIT_COMPONENT_EXPORT(finsh_system_init);

void finsh_set_device(const char *device_name)
{
    rt_device_t device = rt_device_find(device_name);

    if (device == RT_NULL)
    {
        rt_kprintf("finsh: no device is named %s\n", device_name);
    }
    else if (finsh_system_init() == RT_EOK)
    {
        use_device(device);
    }
}

const char *finsh_get_device(void)
{
    return shell.device != RT_NULL ? shell.device->parent.name : "";
}

void finsh_set_echo(rt_uint32_t echo)
{
    shell.editor.echo = echo != 0;
}

rt_uint32_t finsh_get_echo(void)
{
    return shell.editor.echo;
}

#endif
