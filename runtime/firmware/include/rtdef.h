/* The basic types, and the structures of kernel objects. */
#ifndef RT_DEF_H
#define RT_DEF_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <rtdefaults.h>

/* The RT-Thread release that code which tests the version should take this for. */
#define RT_VERSION 3L
#define RT_SUBVERSION 1L
#define RT_REVISION 0L
#define RT_VERSION_CHECK(major, minor, revision) ((major)*10000 + (minor)*100 + (revision))
#define RTTHREAD_VERSION RT_VERSION_CHECK(RT_VERSION, RT_SUBVERSION, RT_REVISION)

typedef int8_t rt_int8_t;
typedef int16_t rt_int16_t;
typedef int32_t rt_int32_t;
typedef int64_t rt_int64_t;
typedef uint8_t rt_uint8_t;
typedef uint16_t rt_uint16_t;
typedef uint32_t rt_uint32_t;
typedef uint64_t rt_uint64_t;
typedef int rt_bool_t;
typedef long rt_base_t;
typedef unsigned long rt_ubase_t;

typedef rt_base_t rt_err_t;
typedef rt_base_t rt_flag_t;
typedef rt_base_t rt_off_t;
typedef rt_base_t rt_ssize_t;
typedef rt_ubase_t rt_size_t;
typedef rt_uint32_t rt_tick_t;
typedef rt_uint32_t rt_time_t;

#define RT_TRUE 1
#define RT_FALSE 0
#define RT_NULL (0)

#define RT_UINT8_MAX 0xff
#define RT_UINT16_MAX 0xffff
#define RT_UINT32_MAX 0xffffffff
#define RT_TICK_MAX RT_UINT32_MAX

/* Functions return these negated. */
#define RT_EOK 0
#define RT_ERROR 1
#define RT_ETIMEOUT 2
#define RT_EFULL 3
#define RT_EEMPTY 4
#define RT_ENOMEM 5
#define RT_ENOSYS 6
#define RT_EBUSY 7
#define RT_EIO 8
#define RT_EINTR 9
#define RT_EINVAL 10

#define SECTION(name) __attribute__((section(name)))
#define ALIGN(bytes) __attribute__((aligned(bytes)))
#define RT_USED __attribute__((used))
#define RT_WEAK __attribute__((weak))
#define RT_SECTION(name) SECTION(name)
#define RT_UNUSED(value) ((void)(value))
#define rt_section(name) SECTION(name)
#define rt_align(bytes) ALIGN(bytes)
#define rt_used RT_USED
#define rt_weak RT_WEAK
#define rt_inline static __inline

#define RT_ALIGN(size, align) (((size) + (align)-1) & ~((align)-1))
#define RT_ALIGN_DOWN(size, align) ((size) & ~((align)-1))

/* Loadable modules do not exist here, so there is nothing to export to. */
#define RTM_EXPORT(symbol)

/* When it optimises, GCC would lay a file's table entries out backwards. */
#if __has_attribute(no_reorder)
#define RT_IN_ORDER __attribute__((no_reorder))
#else
#define RT_IN_ORDER
#endif

/* The linker sorts these pointers by level into one table, which kernel/components.c walks. */
typedef int (*init_fn_t)(void);
#define INIT_EXPORT(function, level)                                                               \
    RT_USED RT_IN_ORDER static const init_fn_t __rt_init_##function SECTION(".rti_fn." level) =    \
        function
#define INIT_BOARD_EXPORT(function) INIT_EXPORT(function, "1")
#define INIT_PREV_EXPORT(function) INIT_EXPORT(function, "2")
#define INIT_DEVICE_EXPORT(function) INIT_EXPORT(function, "3")
#define INIT_COMPONENT_EXPORT(function) INIT_EXPORT(function, "4")
#define INIT_FS_EXPORT(function) INIT_EXPORT(function, "4.fs")
#define INIT_ENV_EXPORT(function) INIT_EXPORT(function, "5")
#define INIT_APP_EXPORT(function) INIT_EXPORT(function, "6")

/* A node of a circular list. The list's head is a node too. */
typedef struct rt_list_node
{
    struct rt_list_node *next;
    struct rt_list_node *prev;
} rt_list_t;

typedef struct rt_slist_node
{
    struct rt_slist_node *next;
} rt_slist_t;

/* Objects */

enum rt_object_class_type
{
    RT_Object_Class_Null = 0,
    RT_Object_Class_Thread,
    RT_Object_Class_Semaphore,
    RT_Object_Class_Mutex,
    RT_Object_Class_Event,
    RT_Object_Class_MailBox,
    RT_Object_Class_MessageQueue,
    RT_Object_Class_MemHeap,
    RT_Object_Class_MemPool,
    RT_Object_Class_Device,
    RT_Object_Class_Timer,
    RT_Object_Class_Unknown,
    RT_Object_Class_Static = 0x80 /* added when the object's memory is its user's */
};

/* The first member of every thread, timer, IPC object and device. */
struct rt_object
{
    char name[RT_NAME_MAX]; /* has no terminator when it is full */
    rt_uint8_t type;
    rt_uint8_t flag;
    rt_list_t list; /* its place among the objects of its class */
};
typedef struct rt_object *rt_object_t;

struct rt_object_information
{
    enum rt_object_class_type type;
    rt_list_t object_list;
    rt_size_t object_size;
};

/* Timers */

#define RT_TIMER_FLAG_DEACTIVATED 0x0
#define RT_TIMER_FLAG_ACTIVATED 0x1
#define RT_TIMER_FLAG_ONE_SHOT 0x0
#define RT_TIMER_FLAG_PERIODIC 0x2
#define RT_TIMER_FLAG_HARD_TIMER 0x0 /* calls back in the tick interrupt */
#define RT_TIMER_FLAG_SOFT_TIMER 0x4 /* calls back in the "timer" thread */

#define RT_TIMER_CTRL_SET_TIME 0x0
#define RT_TIMER_CTRL_GET_TIME 0x1
#define RT_TIMER_CTRL_SET_ONESHOT 0x2
#define RT_TIMER_CTRL_SET_PERIODIC 0x3
#define RT_TIMER_CTRL_GET_STATE 0x4

struct rt_timer
{
    struct rt_object parent;
    rt_list_t row[1]; /* its place among the running timers */
    void (*timeout_func)(void *parameter);
    void *parameter;
    rt_tick_t init_tick;    /* the period */
    rt_tick_t timeout_tick; /* when it is next due */
};
typedef struct rt_timer *rt_timer_t;

/* Threads */

#define RT_THREAD_INIT 0x00
#define RT_THREAD_READY 0x01
#define RT_THREAD_SUSPEND 0x02
#define RT_THREAD_RUNNING 0x03
#define RT_THREAD_CLOSE 0x04
#define RT_THREAD_BLOCK RT_THREAD_SUSPEND
#define RT_THREAD_STAT_MASK 0x07

#define RT_THREAD_CTRL_STARTUP 0x00
#define RT_THREAD_CTRL_CLOSE 0x01
#define RT_THREAD_CTRL_CHANGE_PRIORITY 0x02

struct rt_thread
{
    /* The members of struct rt_object. */
    char name[RT_NAME_MAX];
    rt_uint8_t type;
    rt_uint8_t flags;
    rt_list_t list;

    rt_list_t tlist; /* its place in the ready list, or among the waiters of an object */

    void *sp; /* where its registers lie while another thread runs */
    void *entry;
    void *parameter;
    void *stack_addr;
    rt_uint32_t stack_size;

    rt_err_t error;
    rt_uint8_t stat;
    rt_uint8_t current_priority; /* 0 is the highest; a mutex may raise it above init_priority */
    rt_uint8_t init_priority;

    rt_uint8_t event_info; /* the options and bits of the rt_event_recv that it waits in */
    rt_uint32_t event_set;

    rt_list_t held_mutexes;
    struct rt_mutex *awaited_mutex;

    rt_ubase_t init_tick; /* its time slice */
    rt_ubase_t remaining_tick;
    struct rt_timer thread_timer; /* ends its delays and timeouts */

    void (*cleanup)(struct rt_thread *thread);
    rt_ubase_t user_data;
};
typedef struct rt_thread *rt_thread_t;

/* Communication between threads */

#define RT_IPC_FLAG_FIFO 0x00
#define RT_IPC_FLAG_PRIO 0x01
#define RT_IPC_CMD_RESET 0x01

#define RT_WAITING_FOREVER (-1)
#define RT_WAITING_NO 0

#define RT_EVENT_FLAG_AND 0x01
#define RT_EVENT_FLAG_OR 0x02
#define RT_EVENT_FLAG_CLEAR 0x04

struct rt_ipc_object
{
    struct rt_object parent;
    rt_list_t suspend_thread; /* the waiting threads, the next to wake first */
};

struct rt_semaphore
{
    struct rt_ipc_object parent;
    rt_uint16_t value;
};
typedef struct rt_semaphore *rt_sem_t;

struct rt_mutex
{
    struct rt_ipc_object parent;
    rt_uint16_t value; /* 1 while it is free */
    rt_uint8_t hold;   /* how often the owner has taken it */
    struct rt_thread *owner;
    rt_list_t taken_list; /* its place in the owner's held_mutexes */
};
typedef struct rt_mutex *rt_mutex_t;

struct rt_event
{
    struct rt_ipc_object parent;
    rt_uint32_t set;
};
typedef struct rt_event *rt_event_t;

struct rt_mailbox
{
    struct rt_ipc_object parent;
    rt_ubase_t *msg_pool;
    rt_uint16_t size;
    rt_uint16_t entry; /* how many mails wait */
    rt_uint16_t in_offset;
    rt_uint16_t out_offset;
    rt_list_t suspend_sender_thread;
};
typedef struct rt_mailbox *rt_mailbox_t;

struct rt_messagequeue
{
    struct rt_ipc_object parent;
    void *msg_pool;
    rt_uint16_t msg_size;
    rt_uint16_t max_msgs;
    rt_uint16_t entry; /* how many messages wait */
    struct rt_mq_message *msg_queue_head;
    struct rt_mq_message *msg_queue_tail;
    struct rt_mq_message *msg_queue_free;
    rt_list_t suspend_sender_thread;
};
typedef struct rt_messagequeue *rt_mq_t;

struct rt_mempool
{
    struct rt_object parent;
    void *start_address;
    rt_size_t size;
    rt_size_t block_size;
    union rt_mempool_header *block_list; /* the free blocks */
    rt_size_t block_total_count;
    rt_size_t block_free_count;
    rt_list_t suspend_thread;
};
typedef struct rt_mempool *rt_mp_t;

#include <rtdevdef.h>

#endif
