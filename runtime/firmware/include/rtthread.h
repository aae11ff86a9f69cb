/* The kernel's interface. Timeouts are in ticks, or RT_WAITING_FOREVER or RT_WAITING_NO.
 * Each kind of object comes two ways: init and detach use the caller's memory, create and delete
 * use the heap. */
#ifndef RT_THREAD_H
#define RT_THREAD_H

#include <rtdef.h>
#include <rtservice.h>

#define RT_ASSERT(condition)                                                                       \
    if (!(condition))                                                                              \
    {                                                                                              \
        rt_assert_handler(#condition, __func__, __LINE__);                                         \
    }
#define RT_DEBUG_NOT_IN_INTERRUPT RT_ASSERT(rt_interrupt_get_nest() == 0)
#define RT_DEBUG_IN_THREAD_CONTEXT RT_ASSERT(rt_thread_self() && rt_interrupt_get_nest() == 0)

void rt_assert_handler(const char *condition, const char *function, rt_size_t line);
void rt_assert_set_hook(void (*hook)(const char *condition, const char *function, rt_size_t line));

/* Start-up */
int rtthread_startup(void);
void rt_components_board_init(void);
void rt_components_init(void);
void rt_show_version(void);

/* Objects */
struct rt_object_information *rt_object_get_information(enum rt_object_class_type type);
void rt_object_init(rt_object_t object, enum rt_object_class_type type, const char *name);
void rt_object_detach(rt_object_t object);
rt_object_t rt_object_allocate(enum rt_object_class_type type, const char *name);
void rt_object_delete(rt_object_t object);
rt_object_t rt_object_find(const char *name, rt_uint8_t type);
rt_bool_t rt_object_is_systemobject(rt_object_t object);
rt_uint8_t rt_object_get_type(rt_object_t object);
int rt_object_get_length(enum rt_object_class_type type);

/* Time */
rt_tick_t rt_tick_get(void);
void rt_tick_set(rt_tick_t tick);
void rt_tick_increase(void);
rt_tick_t rt_tick_from_millisecond(rt_int32_t ms);
rt_tick_t rt_tick_get_millisecond(void);

void rt_timer_init(rt_timer_t timer, const char *name, void (*timeout)(void *parameter),
                   void *parameter, rt_tick_t time, rt_uint8_t flag);
rt_err_t rt_timer_detach(rt_timer_t timer);
rt_timer_t rt_timer_create(const char *name, void (*timeout)(void *parameter), void *parameter,
                           rt_tick_t time, rt_uint8_t flag);
rt_err_t rt_timer_delete(rt_timer_t timer);
rt_err_t rt_timer_start(rt_timer_t timer);
rt_err_t rt_timer_stop(rt_timer_t timer);
rt_err_t rt_timer_control(rt_timer_t timer, int cmd, void *arg);

/* Threads */
rt_err_t rt_thread_init(rt_thread_t thread, const char *name, void (*entry)(void *parameter),
                        void *parameter, void *stack_start, rt_uint32_t stack_size,
                        rt_uint8_t priority, rt_uint32_t tick);
rt_err_t rt_thread_detach(rt_thread_t thread);
rt_thread_t rt_thread_create(const char *name, void (*entry)(void *parameter), void *parameter,
                             rt_uint32_t stack_size, rt_uint8_t priority, rt_uint32_t tick);
rt_err_t rt_thread_delete(rt_thread_t thread);
rt_err_t rt_thread_startup(rt_thread_t thread);
rt_thread_t rt_thread_self(void);
rt_thread_t rt_thread_find(const char *name);
rt_err_t rt_thread_yield(void);
rt_err_t rt_thread_delay(rt_tick_t tick);
rt_err_t rt_thread_sleep(rt_tick_t tick);
rt_err_t rt_thread_mdelay(rt_int32_t ms);
rt_err_t rt_thread_delay_until(rt_tick_t *tick, rt_tick_t period);
rt_err_t rt_thread_control(rt_thread_t thread, int cmd, void *arg);
/* These two only change the thread's state. It takes effect at the next rt_schedule. */
rt_err_t rt_thread_suspend(rt_thread_t thread);
rt_err_t rt_thread_resume(rt_thread_t thread);

rt_err_t rt_thread_idle_sethook(void (*hook)(void));
rt_err_t rt_thread_idle_delhook(void (*hook)(void));
rt_thread_t rt_thread_idle_gethandler(void);

/* The scheduler */
void rt_system_scheduler_start(void);
void rt_schedule(void);
void rt_scheduler_sethook(void (*hook)(rt_thread_t from, rt_thread_t to));
/* No other thread runs between these two, but interrupts do. Pairs nest. */
void rt_enter_critical(void);
void rt_exit_critical(void);
rt_uint16_t rt_critical_level(void);

/* A handler that uses the kernel starts and ends with these. */
void rt_interrupt_enter(void);
void rt_interrupt_leave(void);
rt_uint8_t rt_interrupt_get_nest(void);

/* Semaphores */
rt_err_t rt_sem_init(rt_sem_t sem, const char *name, rt_uint32_t value, rt_uint8_t flag);
rt_err_t rt_sem_detach(rt_sem_t sem);
rt_sem_t rt_sem_create(const char *name, rt_uint32_t value, rt_uint8_t flag);
rt_err_t rt_sem_delete(rt_sem_t sem);
rt_err_t rt_sem_take(rt_sem_t sem, rt_int32_t timeout);
rt_err_t rt_sem_trytake(rt_sem_t sem);
rt_err_t rt_sem_release(rt_sem_t sem);
rt_err_t rt_sem_control(rt_sem_t sem, int cmd, void *arg);

/* Mutexes */
rt_err_t rt_mutex_init(rt_mutex_t mutex, const char *name, rt_uint8_t flag);
rt_err_t rt_mutex_detach(rt_mutex_t mutex);
rt_mutex_t rt_mutex_create(const char *name, rt_uint8_t flag);
rt_err_t rt_mutex_delete(rt_mutex_t mutex);
rt_err_t rt_mutex_take(rt_mutex_t mutex, rt_int32_t timeout);
rt_err_t rt_mutex_trytake(rt_mutex_t mutex);
rt_err_t rt_mutex_release(rt_mutex_t mutex);

/* Events */
rt_err_t rt_event_init(rt_event_t event, const char *name, rt_uint8_t flag);
rt_err_t rt_event_detach(rt_event_t event);
rt_event_t rt_event_create(const char *name, rt_uint8_t flag);
rt_err_t rt_event_delete(rt_event_t event);
rt_err_t rt_event_send(rt_event_t event, rt_uint32_t set);
rt_err_t rt_event_recv(rt_event_t event, rt_uint32_t set, rt_uint8_t option, rt_int32_t timeout,
                       rt_uint32_t *recved);
rt_err_t rt_event_control(rt_event_t event, int cmd, void *arg);

/* Mailboxes */
rt_err_t rt_mb_init(rt_mailbox_t mb, const char *name, void *msgpool, rt_size_t size,
                    rt_uint8_t flag);
rt_err_t rt_mb_detach(rt_mailbox_t mb);
rt_mailbox_t rt_mb_create(const char *name, rt_size_t size, rt_uint8_t flag);
rt_err_t rt_mb_delete(rt_mailbox_t mb);
rt_err_t rt_mb_send(rt_mailbox_t mb, rt_ubase_t value);
rt_err_t rt_mb_send_wait(rt_mailbox_t mb, rt_ubase_t value, rt_int32_t timeout);
rt_err_t rt_mb_urgent(rt_mailbox_t mb, rt_ubase_t value);
rt_err_t rt_mb_recv(rt_mailbox_t mb, rt_ubase_t *value, rt_int32_t timeout);
rt_err_t rt_mb_control(rt_mailbox_t mb, int cmd, void *arg);

/* Message queues */
/* The `pool_size` for a number of messages. Each lies behind a link to the next. */
#define RT_MQ_BUF_SIZE(msg_size, max_msgs)                                                         \
    ((RT_ALIGN(msg_size, sizeof(void *)) + sizeof(void *)) * (max_msgs))
rt_err_t rt_mq_init(rt_mq_t mq, const char *name, void *msgpool, rt_size_t msg_size,
                    rt_size_t pool_size, rt_uint8_t flag);
rt_err_t rt_mq_detach(rt_mq_t mq);
rt_mq_t rt_mq_create(const char *name, rt_size_t msg_size, rt_size_t max_msgs, rt_uint8_t flag);
rt_err_t rt_mq_delete(rt_mq_t mq);
rt_err_t rt_mq_send(rt_mq_t mq, const void *buffer, rt_size_t size);
rt_err_t rt_mq_send_wait(rt_mq_t mq, const void *buffer, rt_size_t size, rt_int32_t timeout);
rt_err_t rt_mq_urgent(rt_mq_t mq, const void *buffer, rt_size_t size);
rt_err_t rt_mq_recv(rt_mq_t mq, void *buffer, rt_size_t size, rt_int32_t timeout);
rt_err_t rt_mq_control(rt_mq_t mq, int cmd, void *arg);

/* The heap */
void rt_system_heap_init(void *begin_addr, void *end_addr);
void *rt_malloc(rt_size_t size);
void *rt_calloc(rt_size_t count, rt_size_t size);
void *rt_realloc(void *memory, rt_size_t size);
void rt_free(void *memory);
void *rt_malloc_align(rt_size_t size, rt_size_t align);
void rt_free_align(void *memory);
void rt_memory_info(rt_size_t *total, rt_size_t *used, rt_size_t *max_used);
void rt_malloc_sethook(void (*hook)(void *memory, rt_size_t size));
void rt_free_sethook(void (*hook)(void *memory));

/* Pools of equal blocks, which a handler may use */
rt_err_t rt_mp_init(rt_mp_t mp, const char *name, void *start, rt_size_t size,
                    rt_size_t block_size);
rt_err_t rt_mp_detach(rt_mp_t mp);
rt_mp_t rt_mp_create(const char *name, rt_size_t block_count, rt_size_t block_size);
rt_err_t rt_mp_delete(rt_mp_t mp);
void *rt_mp_alloc(rt_mp_t mp, rt_int32_t timeout);
void rt_mp_free(void *block);

/* The device manager */
rt_err_t rt_device_register(rt_device_t dev, const char *name, rt_uint16_t flags);
rt_err_t rt_device_unregister(rt_device_t dev);
rt_device_t rt_device_create(int type, int attach_size);
void rt_device_destroy(rt_device_t dev);
rt_device_t rt_device_find(const char *name);
rt_err_t rt_device_init(rt_device_t dev);
/* Deprecated: rt_device_open initialises a device when it is first needed. */
rt_err_t rt_device_init_all(void);
rt_err_t rt_device_open(rt_device_t dev, rt_uint16_t oflag);
rt_err_t rt_device_close(rt_device_t dev);
/* These two count bytes, or blocks on a block device. When they give 0, see rt_get_errno. */
rt_size_t rt_device_read(rt_device_t dev, rt_off_t pos, void *buffer, rt_size_t size);
rt_size_t rt_device_write(rt_device_t dev, rt_off_t pos, const void *buffer, rt_size_t size);
rt_err_t rt_device_control(rt_device_t dev, int cmd, void *arg);
rt_err_t rt_device_set_rx_indicate(rt_device_t dev,
                                   rt_err_t (*rx_ind)(rt_device_t dev, rt_size_t size));
rt_err_t rt_device_set_tx_complete(rt_device_t dev,
                                   rt_err_t (*tx_done)(rt_device_t dev, void *buffer));

/* The console */
rt_device_t rt_console_set_device(const char *name);
rt_device_t rt_console_get_device(void);
int rt_kprintf(const char *format, ...);
void rt_kputs(const char *text);

/* Each thread has its own error number, and handlers share one. */
rt_err_t rt_get_errno(void);
void rt_set_errno(rt_err_t error);

/* Text and memory */
int rt_vsnprintf(char *buffer, rt_size_t size, const char *format, va_list args);
int rt_vsprintf(char *buffer, const char *format, va_list args);
int rt_snprintf(char *buffer, rt_size_t size, const char *format, ...);
int rt_sprintf(char *buffer, const char *format, ...);
void *rt_memset(void *destination, int value, rt_size_t count);
void *rt_memcpy(void *destination, const void *source, rt_size_t count);
void *rt_memmove(void *destination, const void *source, rt_size_t count);
rt_int32_t rt_memcmp(const void *left, const void *right, rt_size_t count);
rt_size_t rt_strlen(const char *text);
rt_size_t rt_strnlen(const char *text, rt_size_t limit);
char *rt_strcpy(char *destination, const char *source);
char *rt_strncpy(char *destination, const char *source, rt_size_t count);
char *rt_strdup(const char *text);
rt_int32_t rt_strcmp(const char *left, const char *right);
rt_int32_t rt_strncmp(const char *left, const char *right, rt_size_t count);
rt_int32_t rt_strcasecmp(const char *left, const char *right);
char *rt_strstr(const char *text, const char *wanted);
/* The place of the lowest set bit, from 1; 0 if there is none. */
int __rt_ffs(int value);

#include <finsh_api.h>

#endif
