/* RTM_EXPORT, under its own header's name. */
#include <rtthread.h>
