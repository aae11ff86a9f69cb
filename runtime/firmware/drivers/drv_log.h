/* Logging for a driver. Define LOG_TAG before including this, and DRV_DEBUG to see LOG_D. */
#ifndef DRV_LOG_H
#define DRV_LOG_H

#ifndef LOG_TAG
#define LOG_TAG "drv"
#endif
#define DBG_TAG LOG_TAG

#ifdef DRV_DEBUG
#define DBG_LVL DBG_LOG
#else
#define DBG_LVL DBG_INFO
#endif

#include <rtdbg.h>

#endif
