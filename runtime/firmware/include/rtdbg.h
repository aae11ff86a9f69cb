/* Logging by level. Define DBG_TAG and DBG_LVL before including this. */
#ifndef RT_DBG_H
#define RT_DBG_H

#include <rtthread.h>

#define DBG_ERROR 0
#define DBG_WARNING 1
#define DBG_INFO 2
#define DBG_LOG 3

/* DBG_SECTION_NAME and DBG_LEVEL are the older names. */
#if !defined(DBG_TAG) && defined(DBG_SECTION_NAME)
#define DBG_TAG DBG_SECTION_NAME
#elif !defined(DBG_TAG)
#define DBG_TAG "DBG"
#endif

#if !defined(DBG_LVL) && defined(DBG_LEVEL)
#define DBG_LVL DBG_LEVEL
#elif !defined(DBG_LVL)
#define DBG_LVL DBG_WARNING
#endif

#define dbg_log(level, ...)                                                                        \
    do                                                                                             \
    {                                                                                              \
        if ((level) <= DBG_LVL)                                                                    \
        {                                                                                          \
            rt_kprintf(__VA_ARGS__);                                                               \
        }                                                                                          \
    } while (0)

#define LOG_E(format, ...) dbg_log(DBG_ERROR, "[E/" DBG_TAG "] " format "\n", ##__VA_ARGS__)
#define LOG_W(format, ...) dbg_log(DBG_WARNING, "[W/" DBG_TAG "] " format "\n", ##__VA_ARGS__)
#define LOG_I(format, ...) dbg_log(DBG_INFO, "[I/" DBG_TAG "] " format "\n", ##__VA_ARGS__)
#define LOG_D(format, ...) dbg_log(DBG_LOG, "[D/" DBG_TAG "] " format "\n", ##__VA_ARGS__)
#define LOG_RAW(...) rt_kprintf(__VA_ARGS__)

#endif
