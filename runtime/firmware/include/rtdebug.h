/* RT_ASSERT and the RT_DEBUG_ checks, under their own header's name. */
#include <rtthread.h>
