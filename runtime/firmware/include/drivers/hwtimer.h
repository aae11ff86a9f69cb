/* Hardware timers. Writing an rt_hwtimerval_t starts one, reading gives the time since then, and
 * rx_indicate is called, in the interrupt handler, when the time is up. */
#ifndef RT_HWTIMER_H
#define RT_HWTIMER_H

#include <rtthread.h>

typedef enum
{
    HWTIMER_CTRL_FREQ_SET = 0x01, /* takes an rt_uint32_t of Hz */
    HWTIMER_CTRL_STOP,
    HWTIMER_CTRL_INFO_GET, /* fills a struct rt_hwtimer_info */
    HWTIMER_CTRL_MODE_SET  /* takes an rt_hwtimer_mode_t */
} rt_hwtimer_ctrl_t;

typedef enum
{
    HWTIMER_MODE_ONESHOT = 0x01,
    HWTIMER_MODE_PERIOD
} rt_hwtimer_mode_t;

typedef struct rt_hwtimerval
{
    rt_int32_t sec;
    rt_int32_t usec;
} rt_hwtimerval_t;

#define HWTIMER_CNTMODE_UP 0x01
#define HWTIMER_CNTMODE_DW 0x02

struct rt_hwtimer_info
{
    rt_int32_t maxfreq;
    rt_int32_t minfreq;
    rt_uint32_t maxcnt;
    rt_uint8_t cntmode;
};

/* A time too long for the counter is made of several equal rounds. */
typedef struct rt_hwtimer_device
{
    struct rt_device parent;
    const struct rt_hwtimer_ops *ops;
    const struct rt_hwtimer_info *info;

    rt_int32_t freq;
    rt_hwtimer_mode_t mode;
    rt_uint32_t round_counts;
    rt_int32_t reload;            /* the rounds in the whole time */
    rt_int32_t cycles;            /* those of them that remain */
    volatile rt_int32_t overflow; /* the rounds since the start */
} rt_hwtimer_t;

struct rt_hwtimer_ops
{
    /* `state` is 1 at open and 0 at close. */
    void (*init)(struct rt_hwtimer_device *timer, rt_uint32_t state);
    rt_err_t (*start)(struct rt_hwtimer_device *timer, rt_uint32_t cnt, rt_hwtimer_mode_t mode);
    void (*stop)(struct rt_hwtimer_device *timer);
    rt_uint32_t (*count_get)(struct rt_hwtimer_device *timer);
    rt_err_t (*control)(struct rt_hwtimer_device *timer, rt_uint32_t cmd, void *args);
};

rt_err_t rt_device_hwtimer_register(rt_hwtimer_t *timer, const char *name, void *user_data);
/* The driver calls this at the end of each round. */
void rt_device_hwtimer_isr(rt_hwtimer_t *timer);

#endif
